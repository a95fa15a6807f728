import hashlib
import json
import pickle
import shutil
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from hydrocore import InputError, open_dataset
from hydrocore.errors import LogChangedError
from hydrocore.store import Store, staging
from hydrocore.store.errors import StoreError
from hydrocore.store.verify import Verifier
from tests.store import handmade

LOG_SHA256 = hashlib.sha256(handmade.LOG.encode()).hexdigest()


def test_a_version_holds_its_tables_and_documents(store, dataset):
    assert dataset.path == store / "datasets" / "rig" / "v1"
    assert {path.name for path in dataset.path.iterdir()} == {
        "model_points.parquet",
        "rejected_points.parquet",
        "prototype_points.parquet",
        "datapackage.json",
        "campaign.toml",
        "validation.json",
        "report.html",
        "SHA256SUMS",
    }
    assert (dataset.path / "campaign.toml").read_text() == handmade.CAMPAIGN
    assert (store / "raw" / LOG_SHA256 / "original").read_text() == handmade.LOG
    assert dataset.provenance["libraries"]["pandas"] == pd.__version__
    for line in (dataset.path / "SHA256SUMS").read_text().splitlines():
        sha256, name = line.split("  ")
        assert hashlib.sha256((dataset.path / name).read_bytes()).hexdigest() == sha256


def test_nothing_in_a_store_tells_where_it_was_made(tmp_path, store, dataset):
    files = [path for path in store.rglob("*") if path.is_file()]
    assert [path for path in files if tmp_path.name.encode() in path.read_bytes()] == []


def test_unchanged_inputs_give_no_new_version(tmp_path, store, dataset):
    before = handmade.snapshot(store)
    commented = handmade.write_campaign(tmp_path / "moved", campaign=handmade.CAMPAIGN + "# Hm\n")

    assert handmade.run(store, commented) == (dataset, False)
    assert handmade.snapshot(store) == before


def test_going_back_to_earlier_inputs_is_a_new_version(store, publish):
    first = publish(log=handmade.LOG)
    before = handmade.snapshot(first.path)
    publish(campaign=handmade.CAMPAIGN.replace("4.2", "4.3"), log=handmade.LOG)

    assert publish(log=handmade.LOG).version == 3
    assert handmade.snapshot(first.path) == before
    assert [path.name for path in (store / "raw").iterdir()] == [LOG_SHA256]


def test_changed_code_gives_a_new_version(store, inputs, dataset, monkeypatch):
    monkeypatch.setattr("hydrocore.inputs.code_sha256", lambda: "0" * 64)
    assert handmade.run(store, inputs)[0].version == 2


def test_equal_values_give_equal_bytes(publish):
    whole = handmade.points()
    pieces = pd.concat([whole[:1], whole[1:]]).set_axis([7, 8, 9]).iloc[:, ::-1]
    first, second = publish(handmade.results(whole)), publish(handmade.results(pieces))
    name = "prototype_points.parquet"
    assert (first.path / name).read_bytes() == (second.path / name).read_bytes()


def test_the_number_of_a_deleted_version_is_not_used_again(publish):
    publish()
    shutil.rmtree(publish().path)
    assert publish().version == 3


def test_a_damaged_latest_version_is_followed_by_a_sound_one(store, inputs, dataset):
    handmade.flip_byte(dataset.path / "model_points.parquet")
    assert handmade.run(store, inputs)[0].version == 2


@pytest.mark.parametrize("harm", [Path.unlink, handmade.flip_byte])
def test_a_run_restores_an_archived_log(store, inputs, dataset, harm):
    harm(store / "raw" / LOG_SHA256 / "original")

    assert handmade.run(store, inputs) == (dataset, False)
    assert Verifier().all_damage(dataset) == []


def test_a_damaged_parquet_form_is_replaced_not_used(store, inputs, dataset, publish):
    [form] = store.glob("raw/*/parquet-*")
    with Store(store).workspace() as workspace:
        assert workspace.find_ingested(inputs.files[0], "settings") == form
        assert workspace.find_ingested(inputs.files[0], "other settings") is None
        handmade.flip_byte(form / "readings.parquet")
        assert workspace.find_ingested(inputs.files[0], "settings") is None

    publish(campaign=handmade.CAMPAIGN.replace("4.2", "4.3"), log=handmade.LOG)
    assert Verifier().all_damage(dataset) == []


def test_of_two_attempts_by_another_process_the_last_is_kept(store, inputs):
    with Store(store).workspace() as workspace:
        for content in ("cut off", "whole"):
            copy = pickle.loads(pickle.dumps(workspace))
            (copy.new_ingested(inputs.files[0], "key") / "readings").write_text(content)
        workspace.publish(inputs, handmade.results(), {}, str)
    assert [path.read_text() for path in store.glob("raw/*/*/readings")] == ["whole"]


def test_threads_publish_campaigns_that_share_a_log(tmp_path, store):
    names = [f"rig-{number}" for number in range(6)]
    campaigns = [handmade.CAMPAIGN.replace('"rig"', f'"{name}"') for name in names]
    all_inputs = [
        handmade.write_campaign(tmp_path / name, campaign=campaign)
        for name, campaign in zip(names, campaigns, strict=True)
    ]
    with ThreadPoolExecutor(6) as pool:
        published = [*pool.map(lambda inputs: handmade.run(store, inputs)[0], all_inputs)]

    assert [str(dataset) for dataset in published] == [f"{name}@v1" for name in names]
    assert not any(map(Verifier().all_damage, published))


@pytest.mark.parametrize("change", [Path.unlink, handmade.flip_byte])
def test_a_log_that_changes_before_it_is_copied_publishes_nothing(store, inputs, change):
    change(inputs.files[0].path)
    with pytest.raises(LogChangedError, match=r"rig\.csv: changed while it was being read"):
        handmade.run(store, inputs)
    assert not store.exists()


def test_a_log_that_changes_later_is_published_as_it_was_copied(store, inputs):
    with Store(store).workspace() as workspace:
        copy = workspace.archive(inputs.files[0])
        inputs.files[0].path.write_text("the next test")
        assert copy.path.read_text() == handmade.LOG
        dataset, _ = workspace.publish(inputs, handmade.results(), {}, str)
    assert Verifier().all_damage(dataset) == []


def test_a_failed_run_keeps_its_findings_and_publishes_nothing(store, inputs):
    found = handmade.results(handmade.points(reason=[None, "=no torque", None]))
    for _ in range(2):
        with Store(store).workspace() as workspace:
            workspace.archive(inputs.files[0])
            folder = workspace.keep_failure(inputs, found, {"suites": []})

    assert [path.name for path in store.iterdir()] == ["failed"]
    assert list(folder.parent.iterdir()) == [folder]
    assert handmade.WARNING.message in (folder / "findings.json").read_text()
    assert pd.read_csv(folder / "rejected_points.csv")["reason"].tolist() == ["'=no torque"]


def test_figures_that_json_lacks_become_null(publish):
    facts = {"fit": {"error": np.nan, "range": (np.int64(2), np.inf), "sound": np.True_}}
    assert publish(handmade.results(facts=facts)).facts == {
        "fit": {"error": None, "range": [2, None], "sound": True}
    }


def test_names_that_differ_only_in_case_are_refused(publish):
    publish()
    with pytest.raises(InputError, match='Windows cannot tell "RIG"'):
        publish(campaign=handmade.CAMPAIGN.replace('"rig"', '"RIG"'))


def test_a_store_that_is_a_file_is_refused(store, inputs):
    store.write_text("notes")
    with pytest.raises(InputError, match="a store is a folder"):
        handmade.run(store, inputs)
    with pytest.raises(StoreError, match="the store"):
        handmade.run(store / "below", inputs)


def test_a_store_of_a_newer_format_is_neither_read_nor_written(store, dataset, publish):
    (store / "store.json").write_text(json.dumps({"format_version": 2}))
    before = handmade.snapshot(store)
    for use in (publish, Store(store).versions, lambda: open_dataset("rig", store=store)):
        with pytest.raises(InputError, match=r"format version 2.*upgrade Hydrocore"):
            use()
    assert handmade.snapshot(store) == before


def test_a_rename_that_windows_refuses_at_first_is_tried_again(tmp_path, monkeypatch):
    refusal = PermissionError(13, "in use by another process")
    refusal.winerror = 32
    refusals, rename = [refusal], Path.rename

    def busy_once(source, target):
        if refusals:
            raise refusals.pop()
        return rename(source, target)

    monkeypatch.setattr(Path, "rename", busy_once)
    (tmp_path / "draft").write_text("done")
    assert staging.move_into_place(tmp_path / "draft", tmp_path / "final")
    assert (tmp_path / "final").read_text() == "done"
