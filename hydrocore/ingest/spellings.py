"""The units that laboratories write, by kind, with their factors to Hydrocore's unit of that kind.

Spellings are separated by spaces, and given as `units.tidy` leaves them: without spaces, products,
powers and brackets. Case matters only where two spellings differ in nothing else.
"""

from math import pi

_G = 9.80665
_FOOT, _INCH, _POUND_FORCE = 0.3048, 0.0254, 0.45359237 * _G
_US_GALLON = 231 * _INCH**3
_METRE_OF_WATER, _MM_OF_MERCURY = 1000 * _G, 133.322387415

_WATER_COLUMNS = {
    "mWS mH2O mWC mWG mCE mca mcda mAq m水柱": 1.0,
    "cmWS cmH2O cmWC cmCE cmca": 0.01,
    "mmWS mmH2O mmWC mmWG mmCE mmca mmAq": 0.001,
    "ftH2O ftWC ftWG": _FOOT,
    "inH2O inWC inWG": _INCH,
}

SPELLINGS: dict[str, dict[str, float]] = {
    "time": {
        "s sec secs second seconds sek Sekunden seg segundos secondes 秒": 1.0,
        "ms msec milliseconds 毫秒": 1e-3,
        "us μs": 1e-6,
        "ns": 1e-9,
        "min mins minute minutes Minuten minutos 分 分钟": 60.0,
        "h hr hrs hour hours Std 小时": 3600.0,
        "d day days": 86400.0,
    },
    "speed": {
        "rpm 1/min /min min-1 U/min Umin-1 UpM r/min rmin-1 rev/min tr/min trmin-1 t/min "
        "tpm giri/min ot/min obr/min об/мин 转/分 转/分钟 転/分 回転/分": 1.0,
        "rps 1/s /s s-1 U/s r/s rev/s tr/s Hz": 60.0,
        "rad/s rads-1": 30 / pi,
    },
    "discharge": {
        "m3/s m3s-1 m3s m3/sec cms cumec cumecs 立方米/秒": 1.0,
        "m3/min": 1 / 60,
        "m3/h m3h-1 m3h m3/hr cmh cbm/h 立方米/小时": 1 / 3600,
        "l/s ls-1 lps l/sec lt/s ltr/s dm3/s 升/秒": 1e-3,
        "l/min lmin-1 lpm lt/min dm3/min": 1e-3 / 60,
        "l/h lph l/hr": 1e-3 / 3600,
        "gpm USgpm gal/min USgal/min": _US_GALLON / 60,
        "igpm UKgpm impgpm impgal/min UKgal/min": 4.54609e-3 / 60,
        "cfs ft3/s ft3/sec cusec cusecs": _FOOT**3,
        "cfm ft3/min": _FOOT**3 / 60,
    },
    "length": {
        "m metre metres meter meters metros 米": 1.0,
        "cm": 0.01,
        "mm 毫米": 0.001,
        "ft feet foot": _FOOT,
        "in inch inches": _INCH,
        **_WATER_COLUMNS,
    },
    "specific energy": {"J/kg Jkg-1 m2/s2 m2s-2 Nm/kg": 1.0, "kJ/kg": 1e3},
    "pressure": {
        "Pa N/m2 帕": 1.0,
        "hPa mbar": 100.0,
        "kPa kN/m2 千帕": 1e3,
        "MPa N/mm2 兆帕": 1e6,
        "bar bars": 1e5,
        "atm": 101325.0,
        "kgf/cm2 kg/cm2 kp/cm2": _G * 1e4,
        "psi lbf/in2": _POUND_FORCE / _INCH**2,
        "mmHg": _MM_OF_MERCURY,
        "cmHg": _MM_OF_MERCURY * 10,
        "inHg": _MM_OF_MERCURY * 25.4,
        "Torr": 101325 / 760,
        **{names: metres * _METRE_OF_WATER for names, metres in _WATER_COLUMNS.items()},
    },
    "force": {
        "N newton newtons 牛": 1.0,
        "daN": 10.0,
        "kN 千牛": 1e3,
        "MN": 1e6,
        "kgf kp": _G,
        "tf": 1e3 * _G,
        "lbf": _POUND_FORCE,
    },
    "torque": {
        "Nm 牛米": 1.0,
        "mNm Nmm": 1e-3,
        "Ncm cNm": 0.01,
        "daNm mdaN": 10.0,
        "kNm": 1e3,
        "MNm": 1e6,
        "kgfm kgm kpm mkp mkg mkgf": _G,
        "kgfcm kgcm kpcm": _G / 100,
        "lbfft ftlbf lbft ftlb ftlbs": _POUND_FORCE * _FOOT,
        "lbfin inlbf lbin inlb inlbs": _POUND_FORCE * _INCH,
        "ozfin inozf ozin inoz": _POUND_FORCE * _INCH / 16,
    },
    "power": {
        "W watt watts 瓦": 1.0,
        "mW": 1e-3,
        "kW kilowatt kilowatts 千瓦": 1e3,
        "MW": 1e6,
        "hp bhp": 550 * _POUND_FORCE * _FOOT,
        "PS CV ch": 75 * _G,
    },
    "temperature": {
        "°C C degC oC Celsius gradC degreesC 摄氏度": 1.0,
        "°F F degF oF Fahrenheit degreesF": 5 / 9,
        "K °K Kelvin": 1.0,
    },
    "angle": {"° deg degs degree degrees Grad grados degrés 度": 1.0, "rad radians": 180 / pi},
    "fraction": {
        "1 - fraction pu /1 0-1": 1.0,
        "% percent pct Prozent vol% %vol": 0.01,
        "‰ permille ml/l": 1e-3,
        "ppm ppmv": 1e-6,
    },
}

# Where the scale does not begin at 0 °C.
ZEROS = {
    **dict.fromkeys(("°F", "F", "degF", "oF", "Fahrenheit", "degreesF"), -160 / 9),
    **dict.fromkeys(("K", "°K", "Kelvin"), -273.15),
}

# A unit value is what a runner of 1 m gives at 1 m of head, so it is written in those units too.
SPELLINGS["unit speed"] = {**SPELLINGS["speed"], "m0.5/min √m/min": 1.0}
SPELLINGS["unit discharge"] = {**SPELLINGS["discharge"], "m0.5/s m1/2/s √m/s m0.5s-1": 1.0}
SPELLINGS["unit torque"] = {**SPELLINGS["torque"], "N/m3": 1.0}
SPELLINGS["unit power"] = {names: watts / 1e3 for names, watts in SPELLINGS["power"].items()}


# For each kind: Hydrocore's own unit first, then others to show in a message.
EXAMPLES = {
    "time": ("s", "ms", "min", "h", "d"),
    "speed": ("rpm", "1/s", "rad/s"),
    "discharge": ("m3/s", "l/s", "m3/h", "gpm", "cfs"),
    "length": ("m", "mm", "ft"),
    "specific energy": ("J/kg",),
    "pressure": ("Pa", "kPa", "bar", "psi", "mH2O"),
    "force": ("N", "kN", "kgf", "lbf"),
    "torque": ("N m", "mN m", "kgf m"),
    "power": ("W", "kW", "hp"),
    "temperature": ("degC", "degF", "K"),
    "angle": ("deg", "rad"),
    "unit speed": ("rpm", "1/s"),
    "unit discharge": ("m3/s", "l/s"),
    "unit torque": ("N m", "kgf m"),
    "unit power": ("kW", "W"),
    "fraction": ("1", "%"),
}
