"""Classes named `activity/breathing`, for networks that have a head for each part."""

import torch
from torch import Tensor, nn


class ClassParts(nn.Module):
    """Which activity and which kind of breathing each class is.

    A plain class counts as an activity, so a task of one part needs only the first head.
    """

    activity: Tensor
    breathing: Tensor
    # Whether the class's activity comes with several kinds of breathing, as stationary ones do.
    breathing_varies: Tensor

    def __init__(self, classes: list[str]) -> None:
        super().__init__()
        activities = [name.partition("/")[0] for name in classes]
        kinds = [name.partition("/")[2] for name in classes]
        self.activities, self.kinds = list(dict.fromkeys(activities)), list(dict.fromkeys(kinds))
        varies = [activities.count(name) > 1 for name in activities]
        self.has_breathing = any(varies)
        self.register_buffer("activity", torch.tensor([*map(self.activities.index, activities)]))
        self.register_buffer("breathing", torch.tensor([*map(self.kinds.index, kinds)]))
        self.register_buffer("breathing_varies", torch.tensor(varies))

    def join(self, activity_logits: Tensor, breathing_logits: Tensor) -> Tensor:
        """Each class's joint log-probability. Breathing counts only where it can vary."""
        activity = activity_logits.log_softmax(1)[:, self.activity]
        breathing = breathing_logits.log_softmax(1)[:, self.breathing]
        return activity + breathing * self.breathing_varies

    def cascade(self, activity_logits: Tensor, breathing_logits: Tensor) -> Tensor:
        """Logits for hierarchical decoding: the likeliest activity, then its likeliest breathing.

        Under `join`, uncertain breathing can make a moving class win for a stationary window.
        """
        relative = breathing_logits - breathing_logits.amax(1, keepdim=True)
        activity = activity_logits.log_softmax(1)[:, self.activity]
        return activity + relative[:, self.breathing] * self.breathing_varies
