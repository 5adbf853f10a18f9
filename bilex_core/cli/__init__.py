"""The `bilex` command."""
