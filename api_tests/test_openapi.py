"""The OpenAPI description: complete, true, and served without an outside network."""

import json
import re
import subprocess
import sys

from api_tests.harness import environment, new_request


def test_every_route_has_a_worked_example(server):
    paths = server.http.get("/openapi.json").json()["paths"]
    lacking = [
        (path, method) for path in paths for method, it in paths[path].items() if "curl" not in it["description"]
    ]
    assert lacking == []


def test_the_docs_page_takes_its_files_from_the_server(server):
    links = re.findall(r'(?:src|href)="(.*?)"', server.http.get("/docs").text)
    assert len(links) == 3
    assert all(link.startswith("/") and server.http.get(link).status_code == 200 for link in links)


def test_schemathesis_finds_no_server_error(guarded, tmp_path):
    """As bob, who may read alice's solve but not delete it."""
    sweep = guarded.ended_sweep(guarded.sweep(points=[new_request()]))
    parameters = {"path.solve_id": sweep["solves"][0], "path.sweep_id": sweep["id"]}
    lines = [f"{json.dumps(name)} = {json.dumps(value)}" for name, value in parameters.items()]
    (tmp_path / "schemathesis.toml").write_text("\n".join(["[parameters]", *lines]))
    options = {
        "--header": f"Authorization: Bearer {guarded.keys['bob']}",
        "--checks": "not_a_server_error,status_code_conformance,content_type_conformance,response_schema_conformance",
        "--phases": "examples,fuzzing",
        "--exclude-path": "/v1/critical-line",  # takes no input, and some seconds
        "--max-examples": "20",
        "--seed": "1",
        "--generation-database": "none",
        "--suppress-health-check": "all",
    }
    command = [sys.executable, "-m", "schemathesis.cli", "run", f"{guarded.url}/openapi.json"]
    command += [f"{name}={value}" for name, value in options.items()]
    run = subprocess.run(command, cwd=tmp_path, env=environment(), capture_output=True, text=True, timeout=300)

    root = {"Authorization": f"Bearer {guarded.keys['root']}"}
    for solve in guarded.http.get("/v1/solves?status=queued&status=running").json()["items"]:
        guarded.http.post(solve["links"]["cancel"], headers=root)
    assert run.returncode == 0, run.stdout + run.stderr
    assert int(re.search(r"(\d+) generated", run.stdout)[1]) > 100
