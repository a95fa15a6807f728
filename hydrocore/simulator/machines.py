"""Model machines whose characteristics are known exactly.

The formulae have the shapes seen in practice, and are in closed form so that tests can hold an
analysis against the truth. They describe no real runner. The hill holds over the working range
only, so runaway has a formula of its own.
"""

from dataclasses import dataclass

import numpy as np

from hydrocore.physics.arrays import Array, ArrayLike, as_array

ONE_POINT = 0.01


@dataclass(frozen=True)
class Hill:
    """The efficiency hill, with its peak at (n11, q11). With adjustable blades it is on cam."""

    n11: float
    q11: float
    peak: float
    speed_curvature: float
    discharge_curvature: float
    skew: float  # how much faster efficiency falls at overload than at part load
    ridge: float  # how the best speed moves with discharge

    def efficiency(self, n11: ArrayLike, q11: ArrayLike) -> Array:
        load = np.log(as_array(q11) / self.q11)
        off_ridge = as_array(n11) / self.n11 - 1 - self.ridge * load
        load_loss = self.discharge_curvature * load**2 * np.exp(self.skew * load)
        return as_array(self.peak - self.speed_curvature * off_ridge**2 - load_loss)


@dataclass(frozen=True)
class Blades:
    """Adjustable runner blades."""

    best_deg: float  # at the peak of the hill
    cam_slope_deg: float  # on cam, for each unit of ln Q11
    cam_speed_exponent: float  # on cam at one blade angle, Q11 grows as n11 to this power
    discharge_per_deg: float  # of ln Q11, at one opening
    off_cam_loss: float  # of efficiency, times the square of the degrees off cam


@dataclass(frozen=True)
class Runaway:
    n11: float  # at the best opening and blade angle
    opening_exponent: float
    discharge_factor: float = 1.0  # radial runners throttle the flow as they speed up
    per_blade_deg: float = 0.0  # of ln n11


@dataclass(frozen=True)
class CavitationCurve:
    """A plateau, a slight rise, then a fall that steepens as sigma is lowered."""

    sigma_1: float
    width: float  # from the start of the fall to sigma_1
    rise: float = 0.001

    @property
    def sigma_0(self) -> float:
        """Where efficiency falls below the plateau."""
        return self.sigma_1 + self.width

    def loss(self, sigma: ArrayLike) -> Array:
        """The efficiency lost below sigma_0: one point at sigma_1."""
        return ONE_POINT * (np.maximum(self.sigma_0 - as_array(sigma), 0) / self.width) ** 2

    def efficiency_change(self, sigma: ArrayLike) -> Array:
        phase = np.clip((as_array(sigma) - self.sigma_0) / (2 * self.width), 0, 1)
        return as_array(self.rise * np.sin(np.pi * phase) ** 2 - self.loss(sigma))

    def discharge_ratio(self, sigma: ArrayLike) -> Array:
        """Of a turbine, which the vapour chokes a little."""
        return 1 - 0.2 * self.loss(sigma)

    def head_ratio(self, sigma: ArrayLike) -> Array:
        """Of a pump held at its speed and discharge. Sigma is referred to the plateau's head."""
        return 1 - 1.5 * self.loss(sigma)


@dataclass(frozen=True)
class Turbine:
    """A model turbine. A blade angle of None means on cam, or fixed blades."""

    hill: Hill
    best_opening: float
    opening_exponent: float  # Q11 grows as the opening to this power
    speed_exponent: float  # and as n11 to this one
    runaway: Runaway
    best_sigma_1: float  # at the peak of the hill
    blades: Blades | None = None

    def efficiency(
        self, n11: ArrayLike, q11: ArrayLike, blade_angle: ArrayLike | None = None
    ) -> Array:
        on_cam = self.hill.efficiency(n11, q11)
        if self.blades is None or blade_angle is None:
            return on_cam
        off_cam = as_array(blade_angle) - self.cam_blade_angle(n11, q11)
        return on_cam - self.blades.off_cam_loss * off_cam**2

    def q11(
        self, n11: ArrayLike, opening: ArrayLike, blade_angle: ArrayLike | None = None
    ) -> Array:
        """With adjustable blades, the blade angle is needed."""
        by_opening = (as_array(opening) / self.best_opening) ** self.opening_exponent
        by_speed = (as_array(n11) / self.hill.n11) ** self.speed_exponent
        q11 = self.hill.q11 * by_opening * by_speed
        if self.blades is None:
            return q11
        return q11 * np.exp(self.blades.discharge_per_deg * self._from_best(blade_angle))

    def opening(
        self, n11: ArrayLike, q11: ArrayLike, blade_angle: ArrayLike | None = None
    ) -> Array:
        if self.blades is not None and blade_angle is None:
            blade_angle = self.cam_blade_angle(n11, q11)
        ratio = as_array(q11) / self.q11(n11, self.best_opening, blade_angle)
        return self.best_opening * ratio ** (1 / self.opening_exponent)

    def cam_blade_angle(self, n11: ArrayLike, q11: ArrayLike) -> Array:
        blades = self._adjustable_blades
        load = np.log(as_array(q11) / self.cam_q11(n11, blades.best_deg))
        return blades.best_deg + blades.cam_slope_deg * load

    def cam_q11(self, n11: ArrayLike, blade_angle: ArrayLike) -> Array:
        """Where the propeller curve of this blade angle touches the envelope."""
        blades = self._adjustable_blades
        by_speed = (as_array(n11) / self.hill.n11) ** blades.cam_speed_exponent
        by_blades = np.exp(self._from_best(blade_angle) / blades.cam_slope_deg)
        return self.hill.q11 * by_speed * by_blades

    def runaway_n11(self, opening: ArrayLike, blade_angle: ArrayLike | None = None) -> Array:
        by_opening = (as_array(opening) / self.best_opening) ** self.runaway.opening_exponent
        n11 = self.runaway.n11 * by_opening
        if self.blades is None:
            return n11
        return n11 * np.exp(self.runaway.per_blade_deg * self._from_best(blade_angle))

    def runaway_q11(self, opening: ArrayLike, blade_angle: ArrayLike | None = None) -> Array:
        n11 = self.runaway_n11(opening, blade_angle)
        return self.runaway.discharge_factor * self.q11(n11, opening, blade_angle)

    def cavitation(self, q11: float) -> CavitationCurve:
        """The pressure drop in the runner, and so sigma_1, grows with the discharge."""
        sigma_1 = self.best_sigma_1 * (0.3 + 0.7 * (q11 / self.hill.q11) ** 2)
        return CavitationCurve(sigma_1, width=0.13 * sigma_1)

    @property
    def _adjustable_blades(self) -> Blades:
        if self.blades is None:
            raise ValueError("A turbine with fixed blades has no cam.")
        return self.blades

    def _from_best(self, blade_angle: ArrayLike | None) -> Array:
        if blade_angle is None:
            raise ValueError("A turbine with adjustable blades needs a blade angle here.")
        return as_array(blade_angle) - self._adjustable_blades.best_deg


@dataclass(frozen=True)
class Pump:
    """A pump-turbine as a pump, in magnitudes. Flow is discharge over the best, at one speed."""

    n11: float
    q11: float
    peak: float
    best_opening: float
    best_sigma_1: float

    def head_ratio(self, flow: ArrayLike, opening: ArrayLike) -> Array:
        """Head over the head of the best point."""
        flow = as_array(flow)
        throttling = 0.06 * (1 - self.best_opening / as_array(opening)) * flow**2
        return 1 - 0.65 * (flow - 1) - 0.5 * (flow - 1) ** 2 + throttling

    def efficiency(self, flow: ArrayLike, opening: ArrayLike) -> Array:
        opened = np.log(as_array(opening) / self.best_opening)
        off_best = as_array(flow) - 1 - 0.35 * opened
        return as_array(self.peak - 0.4 * off_best**2 - 0.06 * opened**2)

    def unit_values(self, flow: ArrayLike, opening: ArrayLike) -> tuple[Array, Array]:
        """n11 and Q11."""
        root_head = np.sqrt(self.head_ratio(flow, opening))
        return self.n11 / root_head, self.q11 * as_array(flow) / root_head

    def cavitation(self, flow: float) -> CavitationCurve:
        sigma_1 = self.best_sigma_1 * (0.3 + 0.7 * flow**3)
        return CavitationCurve(sigma_1, width=0.13 * sigma_1, rise=0.0)
