"""The tables of points, and of their step-up."""

from hydrocore.schema.declaration import Column, Table, count, text
from hydrocore.schema.samples import SAMPLE_COLUMNS

POINT_KEY = text("point_key", "Unique key of the point: its file and line")
POINT = text("point", "The log's label for the point, else a running number")
SERIES = text("series", "Label of the series that the point belongs to")
OPERATION = text("operation", "turbine or pump, by the direction of rotation")
SPEED = Column("speed_rpm", "Speed; negative as a pump", "rpm")
DISCHARGE = Column("discharge_m3_s", "Discharge; negative as a pump", "m3/s")
HEAD = Column("head_m", "Net head", "m")
TORQUE = Column("torque_n_m", "Runner torque, with friction torque where it is logged", "N m")
POWER = Column("power_w", "Mechanical power of the runner; negative where it is driven", "W")
EFFICIENCY = Column("efficiency", "Hydraulic efficiency, as a fraction", "1")
N11 = Column("n11", "Unit speed nD/√H", "rpm m^0.5")
Q11 = Column("q11", "Unit discharge Q/(D²√H)", "m^0.5/s")
T11 = Column("t11", "Unit torque T/(D³H)", "N/m3")
P11 = Column("p11", "Unit power P/(D²H^1.5), with P in kW", "kW/m^3.5")
SIGMA = Column("sigma", "Thoma number NPSH/H", "1")
NPSH = Column("npsh_m", "Net positive suction head", "m")
OPENING = Column("opening", "Guide vane or needle opening, in the unit of the log", "as logged")
BLADE_ANGLE = Column("blade_angle_deg", "Runner blade angle", "deg")
SCALE = text("scale", "model or prototype")

_POINT_COLUMNS = (
    POINT_KEY,
    POINT,
    text("test", "performance, cavitation, runaway or four_quadrant"),
    SERIES,
    text("source_file", "The log, as the campaign names it"),
    count("source_line", "Line or row in the log, from 1; for samples, the first"),
    OPERATION,
    text("mode", "turbine, turbine_brake, reverse_pump, pump, pump_brake or standstill"),
    Column("time_s", "Time of the point; for samples, the middle of the window", "s"),
    SPEED,
    DISCHARGE,
    HEAD,
    TORQUE,
    POWER,
    EFFICIENCY,
    N11,
    Q11,
    T11,
    P11,
    Column("n_ed", "Speed factor nD/√E", "1"),
    Column("q_ed", "Discharge factor Q/(D²√E)", "1"),
    Column("t_ed", "Torque factor T/(ρD³E)", "1"),
    Column("p_ed", "Power factor P/(ρD²E^1.5)", "1"),
    Column("reynolds", "Reynolds number πnD²/ν", "1"),
    SIGMA,
    NPSH,
    Column("air_content", "Air content of the water by volume, as a fraction", "1"),
    OPENING,
    BLADE_ANGLE,
    Column("water_temperature_c", "Water temperature", "degC"),
    Column("density_kg_m3", "Density of the water", "kg/m3"),
    Column("gravity_m_s2", "Acceleration due to gravity", "m/s2"),
    text("flags", "Warnings on the point, as codes separated by semicolons; empty if none"),
)
_MEASURED_COLUMNS = (
    *_POINT_COLUMNS,
    Column("logged_efficiency", "Efficiency as logged, where the log gives one", "1"),
    *SAMPLE_COLUMNS,
)
_KEY = (POINT_KEY.name,)

TABLES = (
    Table("model_points", "The accepted points of the model", _MEASURED_COLUMNS, _KEY),
    Table(
        "rejected_points",
        "The points of the model that were set aside",
        (*_MEASURED_COLUMNS, text("reason", "Why the point was set aside")),
        _KEY,
    ),
    Table(
        "prototype_points",
        "Each accepted point, converted to the prototype",
        (
            *_POINT_COLUMNS,
            Column("step_up", "Prototype efficiency less model efficiency, as a fraction", "1"),
            Column("head_shift", "Head over the head from the affinity laws", "1"),
            Column("discharge_shift", "Discharge over the discharge from the affinity laws", "1"),
        ),
        _KEY,
    ),
    Table(
        "step_up_comparison",
        "Each performance point by every method that suits the machine and the inputs",
        (
            POINT_KEY,
            POINT,
            text("method", "The step-up method"),
            Column("efficiency", "Prototype efficiency by this method, as a fraction", "1"),
            Column("step_up", "Prototype efficiency less model efficiency, as a fraction", "1"),
            text("status", "sourced, or unchecked against the text of its standard"),
        ),
        (POINT_KEY.name, "method"),
    ),
    Table(
        "step_up_components",
        "The IEC 62097 step-up of each point, by component",
        (
            POINT_KEY,
            POINT,
            text("component", "The passage, or disc for disc friction"),
            Column("loss_index", "Scalable loss index d, as a fraction", "1"),
            Column("velocity_factor", "Velocity factor κ_u; for the disc, κ_T", "1"),
            Column("model_roughness_um", "Roughness Ra of the model", "um"),
            Column("prototype_roughness_um", "Roughness Ra of the prototype", "um"),
            Column("model_friction", "Friction term F of the model", "1"),
            Column("prototype_friction", "Friction term F of the prototype", "1"),
            Column("step_up_ratio", "The component's Δ = d (F_M − F_P), a ratio", "1"),
        ),
        (POINT_KEY.name, "component"),
    ),
)
