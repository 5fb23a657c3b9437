"""What is asked of a solved gas."""
