"""What laboratories call each channel, in English, German, French, Spanish and Chinese.

Each entry is a regular expression for a header without its unit, accents and capitals. Words are
searched for anywhere in it; symbols must be all of it. A channel that stands earlier is tried
first, so that "inlet pressure" and "friction torque" are not taken for something plainer.
"""

WORDS = {
    "n11": r"\bn ?11\b|unit speed|einheitsdrehzahl|vitesse unitaire|velocidad unitaria|单位转速",
    "q11": r"\bq ?11\b|unit (discharge|flow)|einheits(durchfluss|volumenstrom)|debit unitaire"
    r"|caudal unitario|单位流量",
    "t11": r"\b[tm] ?11\b|unit torque|einheits(dreh)?moment"
    r"|couple unitaire|par unitario|单位[力扭]矩",
    "p11": r"\bp ?11\b|unit power|einheitsleistung|puissance unitaire|potencia unitaria"
    r"|单位(功率|出力)",
    "n_ed": r"\bn ?ed\b|speed factor",
    "q_ed": r"\bq ?ed\b|discharge factor",
    "t_ed": r"\b[tm] ?ed\b|torque factor",
    "npsh": r"npsh|汽蚀余量|空化余量",
    "sigma": r"sigma|σ|thoma|cavitation (number|coef)|kavitations(zahl|beiwert)|[空汽][化蚀]系数",
    "air_content": r"air content|luftgehalt|teneur en air|contenido de aire|含气量",
    "efficiency": r"\beff(?!ect|ort|lu)|\beta\b|η|wirkungsgrad|\brend|eficiencia|效率",
    "barometric_pressure": r"baro|\batmos|ambient pressure|\bp ?(atm|amb)\b|luftdruck|大气压",
    "differential_pressure": r"diff.*(press|druck)|pres.*dif"
    r"|druckdiff|\b(d|δ|delta) ?p\b|压差|差压",
    "inlet_pressure": r"(inlet|upstream|spiral|discharge|delivery).*(press|\bpr\b)"
    r"|press.*(inlet|upstream)|\bp ?in\b"
    r"|(eintritt|einlass|zulauf|vor)s?druck|pression.*(entree|amont)|presion.*entrada|[进入]口压",
    "outlet_pressure": r"(outlet|downstream|draft|suction).*(press|\bpr\b)"
    r"|press.*(outlet|downstream)|\bp ?out\b"
    r"|(austritt|auslass|saug)s?druck|pression.*(sortie|aval)|presion.*salida|出口压|尾水压",
    "friction_torque": r"friction|reib(ungs)?moment|frottement|friccion|rozamiento|摩擦",
    "radial_thrust": r"radial ?(thrust|force|load|schub|kraft)"
    r"|(pouss|effort|empuje).*radial|径向力",
    "axial_thrust": r"thrust|a[xc]\w*al ?(force|load|schub|kraft)|(pouss|effort|empuje).*axial"
    r"|轴向(水推)?力",
    "guide_vane_torque": r"(guide ?vane|wicket|\bgate|\bg ?v\b).*(torque|moment)|leitschaufelmoment"
    r"|couple.*directrice|导叶.*[力扭]矩",
    "blade_torque": r"blade.*(torque|moment)|laufschaufelmoment"
    r"|couple.*\bpale|(桨叶|叶片).*[力扭]矩",
    "specific_energy": r"specific.*energy|spezifische.*energie|energie massique"
    r"|energia especifica|比能",
    "blade_angle": r"blade|runner angle|laufrad|laufschaufel|\bpales?\b"
    r"|\bpalas?\b|alabes? del rodete|桨叶|轮叶|叶片",
    "opening": r"opening|guide ?vane|wicket|\bgate|needle|\bg ?vo?\b"
    r"|leitapparat|leitrad|leitschaufel|offnung|oeffnung"
    r"|ouverture|directrice|apertura|distribuidor|导叶|开度",
    "water_temperature": r"\btemp(?!s\b)|temperatur|thermo|\bt ?(water|wasser|eau|agua)\b"
    r"|水温|温度",
    "discharge": r"discharge|flow|durchfluss|volumenstrom|abfluss|debit|caudal|gasto|流量",
    "speed": r"speed|drehzahl|vitesse|velocidad|revoluciones|\brpm\b|转速",
    "head": r"\bhead\b|fallhoh?e|fallhoehe|forderhohe|chute|hauteur|altura|salto|水头|扬程",
    "torque": r"torque|moment|\bcouple\b|\bpar\b|[扭力转]矩",
    "power": r"power|leistung|puissance|potencia|功率|出力",
    "time": r"\btime|\bdate|elapsed|zeit|datum|\btemps\b|heure|tiempo|\bhora\b|fecha|时间|时刻",
    "series": r"serie|messreihe|\bcurve\b|\brun\b|系列|组别",
    "point": r"\bpoint|punkt|punto|测点|工况|序号|编号",
}

# The headers of columns that say something about the readings in another column.
UNIT_COLUMN = r"\bunits?$|^units?\b|\buom\b|einheit$|^einheit\b|\bunites?\b|\bunidad|单位$"
TAG_COLUMN = (
    r"\btag|\bname\b|channel|signal|variable|parameter|sensor|quantity|measurement|\bfield\b"
    r"|\bkey\b|\bitem\b|kanal|messstelle|gro(ss)?e\b|\bvoie\b|\bcanal\b|通道|名称|变量|参数"
)
VALUE_COLUMN = r"\bval(ue|eur|or)?\b|reading|wert\b|值$"
QUALITY_COLUMN = r"qualit|calidad|\bstatus\b|质量"
REMARK_COLUMN = (
    r"\bnot[ea]|comment|remar|bemerk|kommentar|anmerk|notiz|observa|coment|descri|info|messag"
    r"|status|event|flag|alarm|error|marker|label|\btext|operator|备注|说明"
)

# A symbol counts only with a unit of the right kind: T is a torque, a temperature or a time.
SYMBOLS = {
    "speed": r"n|w|ω",
    "discharge": r"qv?",
    "head": r"h ?(n|net)?",
    "specific_energy": r"e|y|gh",
    "torque": r"[tmc]|md",
    "power": r"p|p ?(m|mech)|n",
    "inlet_pressure": r"pt? ?1",
    "outlet_pressure": r"pt? ?2",
    "water_temperature": r"t ?w?|θ|water|wasser|eau|agua",
    "time": r"t",
    "opening": r"a0?|α|alpha|γ|gamma|g|y",
    "blade_angle": r"β|beta|φ|phi",
    "point": r"no|nr|n°|id|#",
}
