"""What is wrong with a campaign's pulsation logs and guarantees, before any log is read."""

from hydrocore.campaign import Campaign
from hydrocore.errors import suggestion
from hydrocore.kinds.pulsation import KIND, PulsationGuarantee
from hydrocore.text import listed, quoted


def pulsation_conflicts(campaign: Campaign) -> list[str]:
    problems = [
        f'logs[{number}].pulsation: a pulsation test needs a sensor. State layout = "samples", and '
        'name each under [logs.pulsation], as in cone = "p3 [kPa]".'
        for number, log in enumerate(campaign.logs, start=1)
        if log.kind is KIND and not log.pulsation
    ]
    problems += [
        f"logs[{number}].pulsation: pulsation is found on the model only, and this log is from the "
        "site. Take the table out."
        for number, log in enumerate(campaign.logs, start=1)
        if log.kind.on_site and log.pulsation
    ]
    if len({log.peak_to_peak_share for log in campaign.logs if log.pulsation}) > 1:
        problems.append(
            "logs.peak_to_peak_share: it differs between the logs, so their results could not be "
            "compared. Give it the same value in each."
        )
    sensors = dict.fromkeys(name for log in campaign.logs for name in log.pulsation)
    for number, guarantee in enumerate(campaign.guarantees.of(PulsationGuarantee), start=1):
        if guarantee.sensor not in sensors:
            known = f" The sensors are {listed(map(quoted, sensors))}."
            hint = suggestion(guarantee.sensor, sensors) or known
            problems.append(
                f"guarantees.pulsation[{number}].sensor: no log has a sensor "
                f"{quoted(guarantee.sensor)}.{hint if sensors else ' Name it in [logs.pulsation].'}"
            )
    return problems
