"""The Python host, audio and annotation files, reports and the `msa` command.

The functions for users are in `msa_host.api`. Nothing is imported here, so help is instant.
"""
