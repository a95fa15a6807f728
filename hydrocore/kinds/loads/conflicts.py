"""What a campaign asks of loads that it does not measure."""

from hydrocore.campaign import Campaign
from hydrocore.kinds.loads import KIND, LoadGuarantee
from hydrocore.physics.loads import LOADS


def load_conflicts(campaign: Campaign) -> list[str]:
    mapped = {name for log in campaign.model_logs for name in log.columns}
    problems = [
        f"logs[{number}].columns: a {KIND.name} test needs one of {', '.join(LOADS)}."
        for number, log in enumerate(campaign.logs, start=1)
        if log.kind is KIND and not LOADS.keys() & log.columns.keys()
    ]
    return problems + [
        f"guarantees.load[{number}].load: no log has {each.load}. Map it under [logs.columns]."
        for number, each in enumerate(campaign.guarantees.of(LoadGuarantee), start=1)
        if each.load not in mapped
    ]
