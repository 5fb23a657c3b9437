"""Whose turn it is: the queue's own script on a real broker, with workers that only count heartbeats."""

import itertools
import time
from collections import Counter

import pytest

from api_tests.harness import Program, new_request, until
from lwcore.requests.answers import cost_of
from lwcore.requests.fields import normalised
from service.launch.broker import broker_command, socket_path
from worker import upkeep
from worker.filters import Filter
from worker.jobs import Jobs, single_lane, sweep_lane
from worker.listing import list_solves
from worker.records import solve_id_of


@pytest.fixture(scope="module")
def broker(tmp_path_factory):
    folder = tmp_path_factory.mktemp("turns")
    with socket_path(folder) as address:
        program = Program([*broker_command(folder, address), "--appendonly", "no"], folder / "log")
        jobs = Jobs(f"unix://{address}")
        until(jobs.redis.ping)
        yield jobs
        program.stop()


def light():
    return normalised(new_request())


def heavy(t_max=16):
    return normalised(new_request(accuracy="standard", quench={"t_max": t_max}))


class Queue:
    """Time passes in heartbeats. A light solve takes one, and a heavy one a hundred, unless `beats` says otherwise."""

    def __init__(self, jobs):
        jobs.redis.flushall()
        self.jobs, self.running, self.beats, self.spent, self._sweeps = jobs, {}, {}, Counter(), itertools.count()
        self.nodes = [{"name": "a", "processes": 2, "spare": 1, "memory": 99e9}]

    def submit(self, owner, *requests, alone=False):
        points, self.lane = {solve_id_of(it): it for it in requests}, sweep_lane(str(next(self._sweeps)))
        self.jobs.submit(points, owner, single_lane(owner) if alone else self.lane, 10_000)
        return [*points]

    def start(self):
        offers = self.jobs.offer(self.nodes)
        for key, node in offers:
            solve = self.jobs.start(key, "attempt", node)
            self.running[key] = [solve, self.beats.get(key, 100 if "quench" in solve.request else 1)]
        return [key for key, _ in offers]

    def run(self, beats):
        started = []
        for _ in range(beats):
            started += self.start()
            for key, entry in list(self.running.items()):
                entry[1] -= 1
                self.spent[entry[0].owner] += 1
                if not self.jobs.renew(entry[0], None) or not entry[1]:
                    self.jobs.fail(self.running.pop(key)[0], {"code": "done", "message": ""})
        return started


@pytest.fixture
def queue(broker):
    return Queue(broker)


def test_the_parts_declare_what_is_heavy():
    gas = {"T_over_TF": 0.3, "inv_kFa": 0.0}
    quick = [{}, {"accuracy": "fine"}, {"phase": "any"}, {"susceptibilities": True}, {"quench": {"t_max_EF": 2}}]
    slow = [{"trap": "harmonic"}, {"transport": True}, {"quench": {"t_max_EF": 12}}, {"mixing": 0.01}]
    assert [cost_of(normalised(gas | it)).is_heavy for it in quick + slow] == [False] * 5 + [True] * 4
    assert 1.7e9 <= cost_of(heavy()).bytes <= 2e9


def test_heavy_work_has_every_process_and_light_work_starts_beside_it(queue):
    queue.submit("ada", *(heavy() for _ in range(4)))
    assert len(queue.run(10)) == 2
    quick = queue.submit("bob", light(), light()) + queue.submit("ada", light(), alone=True)
    assert sorted(queue.run(3)) == sorted(quick)


@pytest.mark.parametrize("processes", [1, 2, 5])
def test_keys_get_equal_time_whatever_their_solves_take(queue, processes):
    queue.nodes[0] |= {"processes": processes, "spare": 0}
    queue.beats |= dict.fromkeys(queue.submit("ada", *(heavy(6) for _ in range(50))), 30)
    queue.beats |= dict.fromkeys(queue.submit("bob", *(light() for _ in range(300)), alone=True), 5)
    queue.run(300)
    assert queue.spent["ada"] == pytest.approx(queue.spent["bob"], abs=30 + 15 * processes)


@pytest.mark.parametrize("looping", ["ada", "bob"])
@pytest.mark.parametrize("alone", [True, False])
def test_a_loop_of_requests_leaves_a_sweep_its_share(queue, looping, alone):
    queue.nodes[0] |= {"processes": 1, "spare": 0}
    points, started, asked = queue.submit("ada", *(light() for _ in range(60))), [], None
    for _ in range(60):
        if asked is None or asked in started:
            (asked,) = queue.submit(looping, light(), alone=alone)
        started += queue.run(1)
    assert 15 <= len(set(started) & set(points)) <= 35


def test_a_key_that_is_behind_takes_its_share_of_the_processes_and_not_all(queue):
    queue.nodes[0] |= {"processes": 4}
    queue.submit("ada", *(heavy() for _ in range(20)))
    queue.run(50)
    bobs = queue.submit("bob", *(heavy() for _ in range(20)))
    assert 2 <= len(set(queue.run(60)) & set(bobs)) <= 3


def test_a_key_that_has_used_much_still_gets_a_light_solve_within_seconds(queue):
    queue.submit("ada", heavy())
    queue.run(99)
    queue.submit("bob", *(light() for _ in range(50)))
    (quick,) = queue.submit("ada", light(), alone=True)
    assert quick not in queue.run(5)
    queue.jobs.redis.hset("lwspectra:rested", "ada", time.time() - 4)
    assert quick in queue.run(1)


def test_a_solve_that_proves_slow_gives_up_the_spare_process_and_no_attempt(queue):
    queue.beats |= dict.fromkeys(queue.submit("ada", heavy(), heavy()), 999)
    queue.run(1)
    (slow,) = queue.submit("bob", light())
    queue.beats[slow] = 999
    assert queue.run(120) == [slow]
    (quick,) = queue.submit("cy", light())
    assert queue.run(9) == [quick]
    assert (queue.jobs.get(slow).status, queue.jobs.get(slow).attempts) == ("queued", 0)


def test_light_solves_in_the_spare_process_do_not_shut_a_heavy_one_out(queue):
    queue.beats |= dict.fromkeys(queue.submit("ada", *(light() for _ in range(20))), 65)
    queue.run(30)
    assert queue.submit("bob", heavy())[0] in queue.run(70)


def test_no_more_heavy_solves_start_than_fit_and_small_ones_do_not_pass_a_large_one(queue):
    queue.nodes[0] |= {"processes": 8, "memory": 4e9}
    queue.submit("ada", *(heavy() for _ in range(4)))
    assert len(queue.run(1)) == 2
    assert queue.submit("bob", light()) == queue.run(1)

    queue = Queue(queue.jobs)
    queue.nodes[0] |= {"processes": 8, "memory": 2.2e9}
    queue.beats |= {key: 5 + n for n, key in enumerate(queue.submit("ada", *(heavy(7) for _ in range(30))))}
    queue.run(3)
    assert queue.submit("bob", heavy())[0] in queue.run(35)


def test_a_solve_too_large_for_a_machine_goes_to_a_larger_one_or_runs_alone(queue):
    queue.nodes = [
        {"name": name, "processes": 2, "spare": 0, "memory": gb * 1e9} for name, gb in (("a", 1), ("b", 1.5))
    ]
    queue.submit("ada", heavy(), heavy())
    assert [node for _, node in queue.jobs.offer(queue.nodes)] == ["b"]


def test_whichever_key_the_broker_evicts_the_others_are_solved(broker):
    def begun():
        queue = Queue(broker)
        ids = queue.submit("ada", *points[:4]) + queue.submit("bob", *points[4:], alone=True)
        queue.beats = dict.fromkeys(ids, 2)
        queue.run(1)
        return queue, ids

    points = [light(), light(), light(), heavy(), light(), light()]
    for key in sorted(begun()[0].jobs.redis.keys()):
        queue, ids = begun()
        broker.redis.delete(key)
        queue.run(2)
        later = queue.submit("cy", light())
        upkeep.mend_indexes(broker)
        upkeep.mend_queue(broker)
        for lease in broker.leases():
            if lease[0] not in queue.running:
                broker.reap(*lease)
        queue.run(12)
        kept = [it for it in ids + later if not key.endswith(it)]
        assert broker.statuses(kept) == ["failed"] * len(kept), key
        assert {it.id for it in list_solves(broker, Filter(), 99, None)[0]} == set(kept), key
        assert (broker.counts()["queued"], broker.counts()["running"], broker.leases()) == (0, 0, []), key
        assert set(broker.redis.hvals("lwspectra:queued")) <= {"0"}, key
