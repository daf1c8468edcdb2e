import shutil
from fractions import Fraction
from pathlib import Path
from typing import Any

import pytest
from support import HANDSHAKE, NO_LOSS, SAMPLER, write

from driftzone import (
    Cluster,
    ClusterError,
    InputError,
    Job,
    JobCancelled,
    JobState,
    Verdict,
    check,
    load_campaign,
)

CAMPAIGN = "examples/python/campaign.toml"


def test_a_check_job(cluster: Cluster) -> None:
    shutil.copy(SAMPLER, "--a 'b'.xml")
    job = cluster.submit_check("--a 'b'.xml", NO_LOSS, "E<> true", priority=-2)
    assert (job.kind, job.priority, job.total) == ("check", -2, 2)
    assert "--a 'b'.xml" in job.title
    assert [bool(result) for result in cluster.wait(job)] == [False, True]
    ended = cluster.status(job)
    assert (ended.state, ended.done) == (JobState.DONE, 2)
    assert cluster.wait(job.id) == cluster.wait(job)


def test_a_margin_job(cluster: Cluster) -> None:
    job = cluster.submit_margin(HANDSHAKE)
    [result] = cluster.wait(job, loop_period=1, clock_tick=1)
    assert (result.margin, result.platform_fits) == (Fraction(5, 2), False)


def test_a_campaign_job(cluster: Cluster) -> None:
    job = cluster.submit_campaign(CAMPAIGN)
    campaign = cluster.wait(job)
    assert campaign.is_complete
    assert [run.verdict for run in campaign.runs] == [Verdict.NOT_SATISFIED] * 2
    assert load_campaign(f"job-{job.id}") == campaign
    assert cluster.wait(job, out="--out") == load_campaign("--out") == campaign


def test_a_check_on_a_standing_cluster(cluster: Cluster, url: str) -> None:
    [result] = check(HANDSHAKE, coordinator=url, token_file=Path("token"))
    assert result and len(result.raw["workers"]) == 1


def test_a_job_that_fails(cluster: Cluster) -> None:
    text = "int[0,1] n; process P() { state a; init a; trans a -> a { assign n++; }; } system P;"
    job = cluster.submit_check(write("overflow.xta", text), "A[] n >= 0")
    with pytest.raises(InputError, match=r"overflow\.xta:1"):
        cluster.wait(job)
    assert cluster.status(job).state is JobState.FAILED


def test_the_same_key_gives_the_same_job(idle_cluster: Cluster) -> None:
    ids = [idle_cluster.submit_check(SAMPLER, key=key).id for key in ["-a", "-a", "b"]]
    assert ids[0] == ids[1] != ids[2]
    assert sorted(job.id for job in idle_cluster.jobs()) == ids[1:]


def test_cancelled_jobs(idle_cluster: Cluster) -> None:
    jobs: list[Job[Any]] = [
        idle_cluster.submit_check(SAMPLER),
        idle_cluster.submit_campaign(CAMPAIGN),
    ]
    for job in jobs:
        assert idle_cluster.cancel(job).state is JobState.CANCELLED
        with pytest.raises(JobCancelled, match=f"job {job.id} was cancelled") as caught:
            idle_cluster.wait(job)
        assert caught.value.results == []


def test_bad_input_names_its_cause(idle_cluster: Cluster) -> None:
    with pytest.raises(InputError, match="99"):
        idle_cluster.wait(99)
    with pytest.raises(InputError, match=r"absent\.toml"):
        idle_cluster.submit_campaign("absent.toml")
    with pytest.raises(InputError, match="--out is for campaigns"):
        idle_cluster.wait(idle_cluster.submit_check(SAMPLER), out="reports")


def test_a_client_without_the_token_is_refused(url: str) -> None:
    with pytest.raises(ClusterError, match="token"):
        Cluster(url).jobs()
