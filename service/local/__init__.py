"""The back end of `Client.local`: the server's own routes, called in this process, over a folder."""
