import os
import shutil
import sys

import pytest
from hydrocore.flows import discovery, laboratory
from hydrocore.flows.campaign import publish_campaign
from hydrocore.flows.cores import processes_for
from hydrocore.flows.laboratory import process_laboratory

from hydrocore import inputs
from hydrocore.errors import LogChangedError
from hydrocore.pipeline.order import publish_inputs
from hydrocore.pipeline.preflight import version_of_any_release
from hydrocore.pipeline.runner import Runner
from hydrocore.store import Store
from tests.campaigns import curve, write_campaign
from tests.store import handmade


def test_a_log_that_is_being_written_waits_and_a_clash_of_names_fails(api, tmp_path, monkeypatch):
    root, store = tmp_path / "lab", tmp_path / "lab" / "store"
    growing = write_campaign(root / "growing") / "rig.csv"
    for folder in ("ready", "2025/twin", "2026/twin"):
        write_campaign(root / folder)

    def append_a_line(_):
        growing.write_text(growing.read_text() + "1200,0.3,10,200,P13\n")

    with monkeypatch.context() as patch:
        patch.setattr(discovery, "sleep", append_a_line)
        state = process_laboratory(root, store, return_state=True)
    assert state.is_failed()
    assert "growing: waiting" in state.message and 'also publishes as "twin"' in state.message
    assert Store(store).versions() == {"ready": [1]}

    shutil.rmtree(root / "2025")
    shutil.rmtree(root / "2026")
    state = process_laboratory(root, store, settle_s=0, return_state=True)
    assert (state.is_completed(), state.message) == (True, "growing: published growing@v1")


def test_a_run_steps_back_while_another_is_at_work(api, tmp_path):
    write_campaign(tmp_path / "lab" / "kaplan")
    with laboratory.sole_run(tmp_path / "lab", Store(tmp_path / "store")):
        state = process_laboratory(tmp_path / "lab", tmp_path / "store", return_state=True)
    assert state.name == "Skipped"
    assert Store(tmp_path / "store").versions() == {}


def test_copies_of_campaign_files_are_not_campaigns(tmp_path):
    for folder in ("a", "b/c", ".trash/a", "store/failed/a/1", "exported"):
        write_campaign(tmp_path / folder)
    (tmp_path / "exported" / "datapackage.json").write_text("{}")
    found = discovery.campaign_folders(tmp_path, tmp_path / "store")
    assert found == [tmp_path / "a", tmp_path / "b" / "c"]


def test_a_log_that_grows_again_before_its_turn_waits(api, tmp_path, monkeypatch):
    log, at_rest = write_campaign(tmp_path / "lab" / "rig") / "rig.csv", discovery.at_rest

    def then_grow(*arguments):
        states = at_rest(*arguments)
        log.write_text(log.read_text() + "1200,0.3,10,2")
        return states

    monkeypatch.setattr(discovery, "at_rest", then_grow)
    state = process_laboratory(tmp_path / "lab", tmp_path / "store", 0, return_state=True)
    assert state.is_completed() and state.message.startswith("rig: waiting")

    rested_as = at_rest([log.parent], 0)[log.parent]
    log.write_text(log.read_text() + "00,P13\n")
    with pytest.raises(LogChangedError):
        publish_campaign(log.parent, tmp_path / "store", rested_as)
    assert Store(tmp_path / "store").versions() == {}


def test_an_upgrade_republishes_only_when_asked(api, tmp_path, monkeypatch):
    root, store = tmp_path / "lab", tmp_path / "store"
    folder = write_campaign(root / "rig")
    with monkeypatch.context() as earlier_release:
        earlier_release.setattr(inputs, "code_sha256", lambda: "earlier")
        earlier_release.setattr(inputs, "built_in_suites", lambda: [])
        publish_inputs(inputs.find_inputs(folder).pinned(), Store(store), Runner())

    def message(**options):
        return process_laboratory(root, store, 0, **options, return_state=True).message

    assert message() == "Nothing has changed in 1 campaigns."
    for change in ({"rows": curve(11)}, {"step_up": {"method": "ackeret"}}):
        changed = inputs.find_inputs(write_campaign(tmp_path / "copy" / "rig", **change))
        assert version_of_any_release(changed, Store(store)) is None
    assert message(republish=True) == "rig: published rig@v2"
    assert message(republish=True) == "Nothing has changed in 1 campaigns."


def test_a_lock_file_that_cannot_be_opened_stops_nothing(tmp_path, monkeypatch):
    def of_another_account(path, **_):
        raise PermissionError(13, "Permission denied", str(path))

    monkeypatch.setattr(laboratory, "FileLock", of_another_account)
    with laboratory.sole_run(tmp_path, Store(tmp_path / "store")) as is_alone:
        assert is_alone


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX permissions")
@pytest.mark.parametrize(("mode", "shared"), [(0o2775, 0o020), (0o755, 0), (0o1777, 0)])
def test_a_shared_store_stays_open_to_the_other_accounts(tmp_path, mode, shared):
    store = Store(tmp_path / "store")
    store.root.mkdir()
    store.root.chmod(mode)
    umask = os.umask(0o022)
    try:
        with laboratory.sole_run(tmp_path, store), store.workspace():
            handmade.run(store.root, handmade.write_campaign(tmp_path / "campaign"))
            names = (".locks", ".staging", "datasets", "datasets/rig", "issued/rig", "raw")
            assert {(store.root / name).stat().st_mode & 0o022 for name in names} == {shared}
            assert [path.stat().st_mode & 0o666 for path in store.root.glob(".locks/*")] == [0o666]
    finally:
        os.umask(umask)


@pytest.mark.parametrize(
    ("campaigns", "options", "processes"),
    [
        (1, {"cores": 8}, 0),
        (3, {"cores": 8}, 3),
        (50, {"cores": 2}, 2),
        (50, {"cores": 64}, 4),
        (50, {"cores": 2, "jobs": 6}, 6),
        (9, {"cores": 8, "each_needs": 5}, 0),
        (2, {"jobs": 2, "each_needs": 5}, 2),
    ],
)
def test_how_many_work_at_once(campaigns, options, processes):
    assert processes_for(campaigns, **options) == processes
