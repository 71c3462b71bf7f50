"""The compiled searches. Importing this package loads no kernel; its modules do."""
