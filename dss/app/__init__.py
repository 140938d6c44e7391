"""The local web app. It lays out what the jobs return, and edits an ordinary study file."""
