"""The web page: static files that speak to the API from the browser."""

from service.web.routes import router

__all__ = ["router"]
