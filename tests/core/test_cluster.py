"""A real Dask cluster, of separate processes on this machine, gives the numbers of one thread."""

import os
import signal

import pytest

import causalvar as cv
from causalvar.core import cluster
from every_verb import data, inputs

distributed = pytest.importorskip("distributed")

pytestmark = pytest.mark.filterwarnings("ignore::causalvar.CausalVarWarning")

WORK = {
    "irf": lambda found, **how: cv.irf(found, 4, draws=60, seed=1, **how),
    "arrow_support": lambda found, **how: cv.arrow_support(found, draws=60, seed=1, **how),
    "monte_carlo": lambda found, **how: cv.monte_carlo(
        found, found, nobs=60, draws=24, seed=1, **how
    ),
}


@pytest.fixture(scope="module")
def client():
    with (
        distributed.LocalCluster(
            n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
        ) as local,
        distributed.Client(local, set_as_default=False) as client,
    ):
        yield client


class Watched:
    """A client that keeps its futures, and calls back before it hands out each task."""

    def __init__(self, client, before=lambda watched: None):
        self.client, self.before, self.nthreads = client, before, client.nthreads
        self.run = client.run
        self.futures, self.arguments = [], []

    def submit(self, function, *arguments, **options):
        self.before(self)
        self.arguments.append(arguments)
        self.futures.append(self.client.submit(function, *arguments, **options))
        return self.futures[-1]


@pytest.mark.parametrize("verb", WORK)
def test_a_cluster_gives_the_numbers_of_one_thread(client, verb):
    found = inputs()["found"]
    assert os.getpid() not in client.run(os.getpid).values()
    assert WORK[verb](found, workers=1) == WORK[verb](found, workers=client)


def test_the_data_go_to_each_worker_once(client):
    watched = Watched(client)
    WORK["arrow_support"](inputs()["found"], workers=watched)
    # The bias and the draws each have a world, which travels as one message. The tasks have only
    # a reference to it and two integers.
    tasks = [each for each in watched.arguments if len(each) > 1]
    worlds = {dgp.key for dgp, _, _ in tasks}
    assert len(watched.arguments) - len(tasks) == len(worlds) == 2 < len(tasks) / 2
    for log in client.run(lambda dask_worker: list(dask_worker.transfer_incoming_log)).values():
        assert all(sum(key in entry["keys"] for entry in log) <= 1 for key in worlds)


def test_a_large_sample_is_sent_once_for_the_bias_and_the_draws(client):
    model, watched = cv.var(data(2000).reset_index(drop=True), 1), Watched(client)
    assert cv.irf(model, 1, draws=9, seed=1, workers=watched) == cv.irf(model, 1, draws=9, seed=1)
    sent = "".join(str(getattr(each[0], "content", "")) for each in watched.arguments)
    assert sent.count(repr(float(data(2000).iloc[-1, 0]))) == 1


def test_the_work_waits_for_a_first_worker_and_spreads_as_more_come(client, monkeypatch):
    monkeypatch.setattr(cluster, "_PATIENCE_SECONDS", -1)
    monkeypatch.setattr(cluster, "_RECOUNT_SECONDS", 0)
    watched, workers = Watched(client), client.nthreads()
    sizes = [{}, {}, workers, dict.fromkeys(workers, 16)]
    watched.nthreads = lambda: sizes.pop(0)
    with pytest.warns(cv.CausalVarWarning, match="no workers"):
        view = cluster.Cluster(watched)
    assert view.slots() == 32


def test_a_worker_of_another_version_is_refused(client, monkeypatch):
    monkeypatch.setattr(cv, "__version__", "0.0")
    with pytest.raises(cv.ModelError, match="Install the same version"):
        WORK["irf"](inputs()["found"], workers=client)


def test_analyze_takes_the_address_of_a_scheduler(client):
    options = {"columns": ["a", "b"], "lags": 1, "horizon": 2, "draws": 20, "seed": 1}
    here = cv.analyze(data(), **options, workers=1)
    assert cv.analyze(data(), **options, scheduler=client.scheduler.address) == here


def test_a_worker_that_is_killed_during_the_run_changes_nothing(client):
    found, processes, killed = inputs()["found"], client.run(os.getpid), []

    def kill_the_holder_of_the_data(watched):
        if len(watched.futures) == 5:
            shared = watched.futures[0]
            killed.append(processes[client.who_has([shared])[shared.key][0]])
            os.kill(killed[0], getattr(signal, "SIGKILL", signal.SIGTERM))

    watched = Watched(client, kill_the_holder_of_the_data)
    assert WORK["irf"](found, workers=watched) == WORK["irf"](found, workers=1)
    assert killed
