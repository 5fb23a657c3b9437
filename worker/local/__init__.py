"""Solves on this machine, with no broker. Their state is in files beside the store, so processes can share a folder.

store/           as a server keeps it
local/solves/    ID.json for each solve that has no result, and ID.lock and ID.progress while it runs
local/seeds      a line for each result, from which seeds are chosen. It is made again if it is lost
"""
