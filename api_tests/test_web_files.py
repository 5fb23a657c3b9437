"""The page's files, as the API serves them. These tests need no browser."""

import re
from importlib.resources import files

import httpx

STATIC = files("service.web") / "static"


def test_the_page_and_all_that_it_loads_come_from_the_server_without_a_key(guarded):
    with httpx.Client(base_url=guarded.url, trust_env=False) as stranger:
        page = stranger.get("/")
        links = set(re.findall(r'(?:src|href)="(.*?)"', page.text))
        links |= {f"/static/{file.name}" for file in STATIC.iterdir()}
        assert all(link.startswith("/") for link in links)
        answers = {link: stranger.get(link) for link in links}
    assert {answer.status_code for answer in answers.values()} == {200}
    assert all("javascript" in it.headers["content-type"] for link, it in answers.items() if link.endswith(".js"))
    assert "plotly.js v" in answers["/static/plotly.min.js"].text[:100]


def test_the_policy_allows_only_the_servers_own_scripts_and_connections(server):
    policy = server.http.get("/").headers["content-security-policy"].split("; ")
    assert {"default-src 'none'", "script-src 'self'", "connect-src 'self'", "frame-ancestors 'none'"} <= set(policy)


def test_an_unchanged_file_is_not_sent_twice(server):
    etag = server.http.head("/static/plotly.min.js").headers["etag"]
    assert server.http.get("/static/plotly.min.js", headers={"If-None-Match": etag}).status_code == 304


def test_nothing_but_the_pages_files_is_served(server):
    names = ["routes.py", "..%2Froutes.py", "%2E%2E", "widgetbundle.js", "%00", "x" * 300]
    assert [server.http.get(f"/static/{name}").status_code for name in names] == [404] * len(names)


def test_no_module_turns_a_string_into_markup():
    sinks = re.compile(r"innerHTML|outerHTML|insertAdjacentHTML|setHTML|document\.write|DOMParser|ContextualFragment")
    assert [file.name for file in STATIC.iterdir() if sinks.search(file.read_text("utf-8"))] == []
