"""From files and public data sets to MNE objects."""

from conn_lib.recordings.datasets import DataSet, load_dataset
from conn_lib.recordings.files import read_recording

__all__ = ["DataSet", "load_dataset", "read_recording"]
