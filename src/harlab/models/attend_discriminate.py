"""Attend and Discriminate (Abedin et al., 2021). As in WHAR Arena, without centre loss or mixup."""

from collections.abc import Sequence

from torch import Tensor, nn

from harlab.models.channel_wise import (
    AttentionPooling,
    ChannelAttention,
    as_sequence,
    convolution_stack,
)
from harlab.models.network import Network
from harlab.windows.window_set import Problem


class AttendDiscriminate(Network):
    def __init__(
        self,
        problem: Problem,
        filters: Sequence[int],
        kernel: int,
        hidden: int,
        dropout: float,
        gru_dropout: float,
    ) -> None:
        super().__init__()
        attention, features = ChannelAttention(filters[-1]), filters[-1] * len(problem.channels)
        nn.init.kaiming_normal_(attention.project.weight)
        self.cnn = nn.Sequential(
            *convolution_stack(problem, filters, kernel), attention, nn.Dropout(dropout)
        )
        self.gru = nn.GRU(features, hidden, num_layers=2, batch_first=True, dropout=gru_dropout)
        self.head = nn.Sequential(
            AttentionPooling(hidden), nn.Dropout(dropout), nn.Linear(hidden, len(problem.classes))
        )

    def forward(self, windows: Tensor) -> Tensor:
        states, _ = self.gru(as_sequence(self.cnn(windows)))
        return self.head(states)
