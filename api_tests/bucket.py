"""A real S3 server (moto) on loopback, behind a gate that can misbehave as hosted buckets do."""

import logging
import threading
import time

import boto3
from moto.server import create_backend_app
from werkzeug.serving import make_server


class GatedBucket:
    def __init__(self):
        logging.getLogger("werkzeug").setLevel(logging.ERROR)
        self.is_down = False
        self.read_only = set()  # access keys
        self.throttled = 0  # writes that came within a second of the last to their key
        self._written = {}
        self._inner = create_backend_app("s3")
        self._server = make_server("127.0.0.1", 0, self._gate, threaded=True)
        threading.Thread(target=self._server.serve_forever, daemon=True).start()
        self.endpoint, self.name = f"http://127.0.0.1:{self._server.port}", f"results-{self._server.port}"
        session = boto3.session.Session("test", "test", region_name="us-east-1")
        session.client("s3", endpoint_url=self.endpoint).create_bucket(Bucket=self.name)

    def env(self, access_key="test"):
        return {
            "LWSPECTRA_STORE": f"s3://{self.name}/group",
            "AWS_ENDPOINT_URL": self.endpoint,
            "AWS_ACCESS_KEY_ID": access_key,
            "AWS_SECRET_ACCESS_KEY": "test",
            "AWS_DEFAULT_REGION": "us-east-1",
            "AWS_EC2_METADATA_DISABLED": "true",
        }

    def close(self):
        self._server.shutdown()

    def _refusal(self, request):
        if self.is_down:
            return "503 Service Unavailable", "ServiceUnavailable"
        if request["REQUEST_METHOD"] in ("PUT", "DELETE"):
            if any(f"Credential={key}/" in request.get("HTTP_AUTHORIZATION", "") for key in self.read_only):
                return "403 Forbidden", "AccessDenied"
            if time.monotonic() - self._written.get(request["PATH_INFO"], -9) < 1:
                self.throttled += 1
                return "429 Too Many Requests", "TooManyRequests"
            self._written[request["PATH_INFO"]] = time.monotonic()
        return None

    def _gate(self, request, respond):
        if not (refusal := self._refusal(request)):
            return self._inner(request, respond)
        request["wsgi.input"].read(int(request.get("CONTENT_LENGTH") or 0))
        respond(refusal[0], [("Content-Type", "application/xml")])
        return [f"<Error><Code>{refusal[1]}</Code><Message>{refusal[0]}</Message></Error>".encode()]
