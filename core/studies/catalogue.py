"""The paper's studies by name."""

from core.errors import InputError
from core.inputs import Progress
from core.settings import MIN_ROWS, Settings, whole
from core.studies.paper.null import Null
from core.studies.paper.power import Power
from core.studies.paper.size import Factors, Size
from core.studies.paper.stress import Stress
from core.studies.runner import Spread, Store, run_experiments
from core.studies.study import Study, StudyResult
from core.threads import one_blas_thread

STUDIES: dict[str, type[Study]] = {study.name: study for study in (Size, Null, Power, Factors, Stress)}


def find_study(
    name: str, *, replications: int | None = None, seed: int = Settings.seed, n_assets: int | None = None
) -> Study:
    """One of the paper's simulation studies: "size", "null", "power", "factors" or "stress".

    Returns
    -------
    Study
        For `run_study`. It has the paper's design, or `n_assets` in place of its dimension and sample sizes.

    Examples
    --------
    >>> import eigenbreak as eb
    >>> eb.find_study("size").replications
    2000
    """
    if name not in STUDIES:
        raise InputError(f"There is no study named {name!r}. Choose from {', '.join(STUDIES)}.")
    kind = STUDIES[name]
    return kind(
        whole(
            "The number of replications", kind.usual_replications if replications is None else replications, 10, 10**6
        ),
        Settings(seed=seed).seed,
        None if n_assets is None else whole("The number of assets", n_assets, MIN_ROWS, 5000),
    )


def run_study(
    study: Study, *, workers: int | Spread = 1, store: Store | None = None, progress: Progress | None = None
) -> StudyResult:
    """Run a study from `find_study`. Neither the workers nor an interruption changes its result.

    Parameters
    ----------
    workers : int
        Processes, or -1 for one on each core.
    store : mapping, optional
        Keeps finished batches, which are not run again.

    Returns
    -------
    StudyResult
        Its `table` has a row for each rejection rate, and its `findings` say them in words.

    References
    ----------
    Xu, Wen and Feng give the designs, and the rates in the table's `paper` column.

    Examples
    --------
    >>> import eigenbreak as eb
    >>> result = eb.run_study(eb.find_study("size", replications=10, n_assets=30))
    >>> int(result.table["replications"].max())
    10
    """
    measurements = run_experiments(study.plan(), study.seed, workers=workers, store=store, progress=progress)
    with one_blas_thread():
        return study.summarise(measurements)
