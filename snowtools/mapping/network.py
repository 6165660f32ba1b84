"""A ensemble of small neural networks: how the load depends on climate, learnt from afar.

They are trained side by side in one set of arrays, several times quicker than one by one.
"""

from itertools import pairwise

import numpy as np

_MEMBERS, _WIDTH, _BATCH, _PASSES = 8, 48, 128, 50
_RATE, _DECAY = 0.01, 0.2
_LARGE_ERROR = 0.15  # Beyond this, in standard deviations of the values, the loss is linear.


class Ensemble:
    """Two hidden layers each, trained by AdamW on Huber's loss. `inputs` are standardised.

    Rows are drawn in proportion to `emphasis`. The same data always gives the same networks.
    """

    def __init__(self, inputs: np.ndarray, values: np.ndarray, emphasis: np.ndarray) -> None:
        rng = np.random.default_rng(0)
        self._mean, self._unit = values.mean(), values.std() or 1.0
        x = inputs.astype(np.float32)
        y = ((values - self._mean) / self._unit).astype(np.float32)[:, None]
        shapes = list(pairwise([inputs.shape[1], _WIDTH, _WIDTH, 1]))
        self._weights = [
            rng.standard_normal((_MEMBERS, *shape), np.float32) / shape[0] ** 0.5
            for shape in shapes
        ]
        self._weights[-1] *= 0.1
        self._biases = [np.zeros((_MEMBERS, 1, width), np.float32) for _, width in shapes]
        parameters = self._weights + self._biases
        moments = [np.zeros((2, *parameter.shape), np.float32) for parameter in parameters]
        steps = _PASSES * len(x) // _BATCH + 1
        draws = rng.choice(len(x), (steps, _MEMBERS, _BATCH), p=emphasis / emphasis.sum())
        for step, rows in enumerate(draws):
            rate = _RATE * min(1, (step + 1) / 50) * (1 - step / steps)
            gradients = self._gradients(x[rows], y[rows])
            for parameter, (mean, square), slope in zip(
                parameters, moments, gradients, strict=True
            ):
                mean += 0.1 * (slope - mean)
                square += 0.01 * (slope * slope + 1e-12 - square)
                parameter -= rate * mean / np.sqrt(square)
            for weights in self._weights:
                weights *= 1 - rate * _DECAY

    def _layers(self, x: np.ndarray) -> list[np.ndarray]:
        layers = [x]
        for weights, bias in zip(self._weights, self._biases, strict=True):
            signal = layers[-1] @ weights + bias
            layers.append(signal if weights is self._weights[-1] else np.maximum(signal, 0))
        return layers

    def _gradients(self, x: np.ndarray, y: np.ndarray) -> list[np.ndarray]:
        *layers, output = self._layers(x)
        errors = [np.clip(output - y, -_LARGE_ERROR, _LARGE_ERROR)]
        for weights, layer in zip(self._weights[:0:-1], layers[:0:-1], strict=True):
            errors.insert(0, (errors[0] @ weights.mT) * (layer > 0))
        on_weights = [layer.mT @ error for layer, error in zip(layers, errors, strict=True)]
        return on_weights + [error.sum(axis=1, keepdims=True) for error in errors]

    def predict(self, inputs: np.ndarray) -> np.ndarray:
        output = self._layers(inputs.astype(np.float32))[-1]
        return self._mean + self._unit * output[..., 0].mean(axis=0, dtype=float)
