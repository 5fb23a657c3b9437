"""The panels from which each part puts its picture together, of a result in memory or on a server."""
