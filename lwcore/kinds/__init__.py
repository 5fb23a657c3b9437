"""The kinds of solve."""
