"""Pickles, executors and Dask."""

import os
import pickle
import signal
from concurrent.futures import Future, ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path

import psutil
import pytest
from distributed import Client, LocalCluster

import packcert
from packcert import Map, System

FORMULA = "(2(1-r)/r)^s"


def again(value):
    return pickle.loads(pickle.dumps(value))


def certificates(sweep):
    return [point.result and point.result.certificate for point in sweep]


def test_a_pickled_system_needs_no_file():
    Path("a.toml").write_text('parameters.r = "1/4"\nmap = [{z = "r*z"}, {z = "r*z + 1"}]')
    built = System([Map("r", shift=[t, 0]) for t in (0, 1)], parameters={"r": "1/4"}, name="two")
    systems = [
        System(Path("a.toml")),
        built,
        System("cantor:r=1/4"),
        packcert.certify(built).system,
    ]
    pickles = pickle.dumps(systems)
    Path("a.toml").unlink()
    for before, after in zip(systems, pickle.loads(pickles), strict=True):
        assert packcert.certify(before).certificate == packcert.certify(after).certificate
        swept = [packcert.sweep(system, "r", ["1/9"]) for system in (before, after)]
        assert swept[1].complete and certificates(swept[0]) == certificates(swept[1])


@pytest.mark.parametrize("claim", [None, FORMULA, "3.6291894..."])
def test_a_result_comes_back_as_it_was(claim):
    result = packcert.prove("gasket:r=0.42", claim=claim, digits=8)
    copy = again(result)
    assert not copy.complete
    assert (repr(copy), copy.certificate, copy.claim) == (
        repr(result),
        result.certificate,
        result.claim,
    )


def test_unpickling_verifies(gasket):
    genuine = pickle.dumps(gasket)
    forged = genuine.replace(b'"upper": "3.629', b'"upper": "3.628')
    assert forged != genuine
    with pytest.raises(packcert.Rejected):
        pickle.loads(forged)


@pytest.mark.parametrize("kind", [ThreadPoolExecutor, ProcessPoolExecutor])
def test_an_executor_gives_the_same_sweep(kind):
    arguments = "gasket", "r", ["1/4", "0.4", "0.7"]
    here = packcert.sweep(*arguments, claim=FORMULA)
    with kind(2) as executor:
        there = packcert.sweep(*arguments, claim=FORMULA, executor=executor)
    assert certificates(here) == certificates(there)
    assert repr(here) == repr(there) == repr(again(there))
    assert there.changes == [("1/4", "0.4")] and there[2].result is None and not there.complete


def test_a_wrong_or_failed_answer_is_not_taken(gasket):
    class Confused(ThreadPoolExecutor):
        def submit(self, task, plan):
            future = Future()
            if plan.values == ["1/4"]:
                future.set_result((gasket.certificate, None))
            else:
                future.set_exception(OSError("no disk"))
            return future

    wrong, failed = packcert.sweep("gasket", "r", ["1/4", "1/5"], executor=Confused())
    assert wrong.result is None and "not about this point" in wrong.note
    assert failed.result is None and "no disk" in failed.note


def spoiling_the_first(task, plan):
    certificate, note = task(plan)
    if plan.values == ["1/4"]:
        certificate = certificate.replace('"upper": "4.1', '"upper": "4.0')
    return certificate, note


def test_a_false_answer_costs_only_its_own_point():
    class Spoiling(ProcessPoolExecutor):
        def submit(self, task, plan):
            return super().submit(spoiling_the_first, task, plan)

    with Spoiling(1) as executor:
        false, *rest = packcert.sweep("gasket", "r", ["1/4", "1/5", "1/6"], executor=executor)
    assert false.result is None and "refused" in false.note
    assert [point.note for point in rest] == [None, None]


def local_cluster(workers):
    return LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        worker_dashboard_address="127.0.0.1:0",
        scheduler_kwargs={"dashboard": False},
        dashboard=False,
    )


def test_dask_with_a_false_answer_and_a_client_closed_on_the_way():
    # The last task never starts, so the client is closed while it is still waited for.
    with local_cluster(1) as cluster, Client(cluster) as client:
        executor, stuck = client.get_executor(), client.get_executor(resources={"none": 1})
        honest = executor.submit

        def submit(task, plan):
            def spoilt(plan):
                certificate, note = task(plan)
                return certificate.replace('"upper": "4.1', '"upper": "4.0'), note

            chosen = {"1/4": (honest, spoilt), "1/6": (stuck.submit, task)}
            send, work = chosen.get(plan.values[0], (honest, task))
            return send(work, plan)

        def close(line):
            if line.startswith("2 of"):
                client.close()

        executor.submit = submit
        false, good, lost = packcert.sweep(
            "gasket", "r", ["1/4", "1/5", "1/6"], executor=executor, progress=close
        )
        late = packcert.sweep("gasket", "r", ["1/5"], executor=executor)
    assert false.result is None and "refused" in false.note
    assert good.result and good.note is None
    assert lost.result is None and lost.note
    assert late[0].note.startswith("not started")


def test_dask_with_a_worker_killed_on_the_way():
    arguments = "gasket", "r", packcert.steps("0.40", "0.44", 23)
    with local_cluster(2) as cluster, Client(cluster) as client:
        processes, killed = client.run(os.getpid), []
        for process in map(psutil.Process, [os.getpid(), *processes.values()]):
            listening = [x.laddr.ip for x in process.net_connections() if x.status == "LISTEN"]
            assert set(listening) == {"127.0.0.1"}

        def kill_a_busy_worker(line):
            if not killed and not line.startswith("0 of"):
                for worker in [key for key, tasks in client.processing().items() if tasks][:1]:
                    os.kill(processes[worker], signal.SIGKILL)
                    killed.append(worker)

        there = packcert.sweep(
            *arguments, claim=FORMULA, executor=client.get_executor(), progress=kill_a_busy_worker
        )
        assert killed and killed[0] not in client.nthreads()
    assert there.complete
    assert certificates(there) == certificates(packcert.sweep(*arguments, claim=FORMULA))
