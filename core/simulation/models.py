"""The paper's factor model, its alternatives, and the departures from it that real returns show."""

from dataclasses import dataclass, replace

import numpy as np

from core.errors import InputError
from core.inputs import Array
from core.settings import one_of, whole

LOADING_SCALES = (1.0, 0.75, 0.5)
NOISE_CORRELATION = 0.5
TAILS = {"gaussian": None, "t8": 8, "t3": 3, "independent-t5": None}
_ARCH = 0.1
_BURN_IN = 300


@dataclass(frozen=True, eq=False)
class FactorModel:
    """Σ ∝ LL' + R with trace d, where L is `loadings`, (d, m), and R has entries 0.5^|p − q|.

    References
    ----------
    The model and its two kinds of change are those of Xu, Wen and Feng's simulations.

    Examples
    --------
    >>> import eigenbreak as eb
    >>> model = eb.FactorModel.random(30, rng=0)
    >>> before = model.sample(250, rng=1)
    >>> after = model.changed(h=2.5, theta=30).sample(100, rng=2, tails="gaussian")
    >>> before.shape, after.shape
    ((250, 30), (100, 30))
    """

    loadings: Array

    @classmethod
    def random(cls, n_assets: int, rng: np.random.Generator | int) -> "FactorModel":
        """Three factors, with loadings uniform on ±√3 c for c = 1, 0.75 and 0.5."""
        whole("n_assets", n_assets, 3, 10**6)
        return cls(np.random.default_rng(rng).uniform(-1, 1, (n_assets, 3)) * np.sqrt(3) * LOADING_SCALES)

    def changed(self, h: float = 1.0, theta: float = 0.0) -> "FactorModel":
        """Multiply LL''s first eigenvalue by h, and turn its first two eigenvectors by theta degrees."""
        if not (h > 0 and np.isfinite([h, theta]).all()):
            raise InputError(f"h must be a positive multiple and theta an angle in degrees, not {h!r} and {theta!r}.")
        q, roots, v = np.linalg.svd(self.loadings, full_matrices=False)
        roots[0] *= np.sqrt(h)
        cos, sin = np.cos(np.radians(theta)), np.sin(np.radians(theta))
        q[:, :2] = q[:, :2] @ [[cos, -sin], [sin, cos]]
        return replace(self, loadings=q * roots @ v)

    def shape_matrix(self) -> Array:
        position = np.arange(len(self.loadings))
        noise = NOISE_CORRELATION ** np.abs(position[:, None] - position)
        return self._scale() * (self.loadings @ self.loadings.T + noise)

    def sample(
        self, n: int, rng: np.random.Generator | int, *, tails: str = "t3", ar: float = 0.0, garch: float = 0.0
    ) -> Array:
        """n rows with covariance Σ.

        Parameters
        ----------
        tails
            ``"gaussian"``; elliptical ``"t8"`` or ``"t3"``, where one random scale multiplies a whole day;
            or ``"independent-t5"``, where each factor and each noise term has a t₅ shock of its own.
        ar
            Each row keeps this much of the row before.
        garch
            The persistence of each factor's GARCH(1, 1) variance, of which 0.1 is the ARCH term. 0 is none.

        Returns
        -------
        (n, d) array
        """
        whole("n", n, 1, 10**9)
        one_of("tails", tails, tuple(TAILS))
        if not (-1 < ar < 1 and 0 <= garch < 1):
            raise InputError(f"ar must lie between -1 and 1, and garch from 0 to under 1, not {ar!r} and {garch!r}.")
        rng = np.random.default_rng(rng)
        d, m = self.loadings.shape
        size = (n + (_BURN_IN if ar or garch else 0), m + d)
        shocks = rng.standard_t(5, size) * np.sqrt(3 / 5) if tails == "independent-t5" else rng.standard_normal(size)
        factors = _garch(shocks[:, :m], garch) if garch else shocks[:, :m]
        x = np.sqrt(self._scale()) * (factors @ self.loadings.T + _autoregress(shocks[:, m:].T, NOISE_CORRELATION).T)
        if nu := TAILS[tails]:
            x *= np.sqrt((nu - 2) / rng.chisquare(nu, len(x)))[:, None]
        return (_autoregress(x, ar) if ar else x)[-n:]

    def _scale(self) -> float:
        d = len(self.loadings)
        return d / (np.square(self.loadings).sum() + d)


def _autoregress(shocks: Array, rho: float) -> Array:
    """Rows with correlation ρ^|s − t| and the shocks' variance."""
    x = np.ascontiguousarray(shocks) * np.sqrt(1 - rho**2)
    x[0] = shocks[0]
    for t in range(1, len(x)):
        x[t] += rho * x[t - 1]
    return x


def _garch(shocks: Array, persistence: float) -> Array:
    arch = min(_ARCH, persistence)
    factors, variance = np.empty_like(shocks), np.ones(shocks.shape[1])
    for t, shock in enumerate(shocks):
        factors[t] = np.sqrt(variance) * shock
        variance = 1 - persistence + arch * factors[t] ** 2 + (persistence - arch) * variance
    return factors


def shuffle_runs(x: Array, length: int, rng: np.random.Generator) -> Array:
    """The rows of x with their runs of `length` in random order: real short-range dependence, and no break."""
    runs = np.split(np.arange(len(x)), np.arange(length, len(x), length))
    return x[np.concatenate([runs[i] for i in rng.permutation(len(runs))])]
