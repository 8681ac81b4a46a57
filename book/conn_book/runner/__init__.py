"""Monte Carlo tasks on all cores or a cluster, with checkpoints."""

from conn_book.runner.tasks import run_study

__all__ = ["run_study"]
