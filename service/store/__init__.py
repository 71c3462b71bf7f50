"""The database, which is the truth about every job and code.

Functions here take a connection from `Database.connect` or `Database.write`, so that callers
can put several of them in one transaction.
"""
