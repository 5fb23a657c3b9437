"""An admin's usual tools see each solve as a task."""

import json
import subprocess
import sys

import pytest

from api_tests.harness import environment, new_request, slow_request
from worker.broker import celery_url
from worker.tasks import celery_app


def test_celery_inspect_shows_the_running_solve_and_revoking_cancels_it(guarded):
    solve_id = guarded.submit(slow_request())
    guarded.running(solve_id)
    command = [sys.executable, "-m", "celery", "-A", "worker.app", "inspect", "active", "--json", "--timeout=2"]
    env = environment({"LWSPECTRA_BROKER_URL": guarded.broker_url})
    ((task,),) = json.loads(subprocess.run(command, env=env, capture_output=True, check=True).stdout).values()
    assert (task["name"], task["args"], task["id"][:32]) == ("lwspectra.solve", [solve_id], solve_id)
    with celery_app(guarded.broker_url) as app:
        app.control.revoke(task["id"], terminate=True)
    assert guarded.get(solve_id, wait=30)["status"] == "cancelled"


def test_the_events_that_flower_reads_tell_how_each_solve_ended(guarded):
    with celery_app(guarded.broker_url) as app, app.connection() as connection:
        state, ids = app.events.State(), []

        def heard(event):
            state.event(event)
            if not ids:  # the worker's first heartbeat: the receiver is listening
                ids.extend(map(guarded.submit, (new_request(), new_request(max_iterations=1, tolerance=1e-9))))
            receiver.should_stop = sum(task.ready for task in state.tasks.values() if task.uuid[:32] in ids) == 2

        receiver = app.events.Receiver(connection, handlers={"*": heard})
        receiver.capture(limit=100, timeout=60)
    good, bad = (next(task for task in state.tasks.values() if solve_id in task.args) for solve_id in ids)
    assert (good.state, bad.state) == ("SUCCESS", "FAILURE")
    assert "not_converged" in bad.exception


@pytest.mark.parametrize(
    ("ours", "celerys"),
    [
        ("unix:///a/b.sock?password=p%2Fw&db=2", "redis+socket://:p%2Fw@/a/b.sock?virtual_host=2"),
        ("unix://ada:pw@/a%20b/c", "redis+socket://ada:pw@/a%20b/c?virtual_host=0"),
        ("redis://[::1]:7000?db=3&username=ada&password=a%40b&socket_timeout=9", "redis://ada:a%40b@[::1]:7000/3"),
        ("rediss://:pw@localhost/1?ssl_ca_certs=ca", "rediss://:pw@localhost/1?ssl_cert_reqs=required&ssl_ca_certs=ca"),
    ],
)
def test_celery_is_given_all_that_the_brokers_url_says(ours, celerys):
    assert celery_url(ours) == celerys
