"""Borrowing strength across sites."""
