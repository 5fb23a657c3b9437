"""The routes that a server and a local client share."""

from service.routes import arrays, chunks, evaluate, prior, solves, storage, sweeps, vocabulary

WORK_ROUTERS = [it.router for it in (solves, chunks, arrays, evaluate, prior, sweeps, storage, vocabulary)]
