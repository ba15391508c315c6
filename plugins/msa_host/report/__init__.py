"""Reports on one song or a folder of songs: self-contained HTML, and tables for a terminal."""

from msa_host.report.folder_page import write_folder_report
from msa_host.report.inputs import SongReport, SystemResult
from msa_host.report.song_page import write_song_report

__all__ = ["SongReport", "SystemResult", "write_folder_report", "write_song_report"]
