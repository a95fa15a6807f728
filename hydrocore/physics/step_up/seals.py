"""The leakage of runner seals, and the volumetric step-up where they are not homologous.

This is an estimate after Raabe (1985), *Hydro Power*, 5.5.6.4. It is not IEC 62097's Annex E.
"""

import math
from dataclasses import dataclass

from hydrocore.physics.machines import Operation


@dataclass(frozen=True)
class Seal:
    """One labyrinth of the runner.

    Attributes:
        diameter_m: D_s, in m.
        clearance_mm: The radial clearance s, in mm.
        length_m: The total length L of its gaps, in m.
        gaps: The number z of gaps in series.
        energy_share: The share R of the machine's specific energy that stands across it.
        friction_factor: λ of the gap, dimensionless.
    """

    diameter_m: float
    clearance_mm: float
    length_m: float
    gaps: int
    energy_share: float
    friction_factor: float

    @property
    def loss_coefficient(self) -> float:
        """The losses at the inlet and outlet of each gap, and by friction along them.

            K = 1.5 z + λL/(2s)

        Returns: K, dimensionless.
        Range: Staggered gaps, each of which loses its whole jet. Rotation is left out.
        Source: After Raabe (1985), equations 5.5-19 to 5.5-22.

        >>> round(Seal(2.0, 1.5, 0.15, 3, 0.5, 0.03).loss_coefficient, 6)
        6.0
        """
        return 1.5 * self.gaps + self.friction_factor * self.length_m / (2e-3 * self.clearance_mm)

    def leakage(self, specific_energy: float) -> float:
        """The flow through the seal.

            q = π D_s s √(2 R E/K)

        Args:
            specific_energy: E = gH of the machine, in J/kg.

        Returns: q, in m³/s.
        Range: That of `loss_coefficient`, with no contraction of the jet.
        Source: After Raabe (1985), equations 5.5-22 and 5.5-23.

        >>> round(Seal(2.0, 1.5, 0.15, 3, 0.5, 0.03).leakage(2000), 5)
        0.17207
        """
        area = math.pi * self.diameter_m * 1e-3 * self.clearance_mm
        return area * math.sqrt(2 * self.energy_share * specific_energy / self.loss_coefficient)


@dataclass(frozen=True)
class SealedMachine:
    """The model or the prototype at one operating point, with its seals.

    Attributes:
        seals: All its seals, which leak side by side.
        specific_energy: E = gH, in J/kg.
        discharge: The magnitude of Q, in m³/s.
        operation: "turbine" or "pump".
    """

    seals: tuple[Seal, ...]
    specific_energy: float
    discharge: float
    operation: Operation

    @property
    def leakage_share(self) -> float:
        """The leakage of all seals over the discharge.

            Σq/Q

        Returns: The share, as a fraction.
        Range: That of `Seal.leakage`.
        Source: A definition.

        >>> seal = Seal(2.0, 1.5, 0.15, 3, 0.5, 0.03)
        >>> round(SealedMachine((seal, seal), 2000, 100, "turbine").leakage_share, 5)
        0.00344
        """
        return sum(seal.leakage(self.specific_energy) for seal in self.seals) / self.discharge

    @property
    def volumetric_efficiency(self) -> float:
        """The share of the water that does its work.

            η_Q = 1 − q/Q for a turbine, and Q/(Q + q) for a pump

        Returns: η_Q, as a fraction.
        Range: q well below Q.
        Source: A definition; see IEC 62097:2009, 3.2.2.

        >>> seal = Seal(2.0, 1.5, 0.15, 3, 0.5, 0.03)
        >>> round(SealedMachine((seal,), 2000, 1.7207, "pump").volumetric_efficiency, 4)
        0.9091
        """
        share = self.leakage_share
        return 1 / (1 + share) if self.operation == "pump" else 1 - share
