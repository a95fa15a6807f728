"""The baseline for a run: Prefect as it comes, with the heavy imports and six empty tasks."""

import great_expectations  # noqa: F401
import pandas  # noqa: F401
from prefect import flow, task


@task
def nothing(number: int) -> None:
    pass


@flow
def six_empty_tasks() -> None:
    for number in range(6):
        nothing(number)


if __name__ == "__main__":
    six_empty_tasks()
