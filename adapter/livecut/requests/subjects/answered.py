"""A followed graph as the service last answered it."""

from functools import cached_property

from livecut.questions.subject import Declined
from livecut.requests.subjects.followed import Followed, Moment
from livecut.service.values.answer import Answer
from livecut_core.errors import TooFewNodesError
from livecut_core.results import Cut


class Answered(Followed):
    """The service's own answer, which has the minimum cut and nothing else."""

    @cached_property
    def _answer(self) -> Answer:
        graph = self.inquiry.graph
        return (self.asked["cached"] and graph.answer) or graph.current(self.inquiry.call.deadline)

    def moment(self) -> Moment:
        one = self._answer
        counts = one.node_count, one.relationship_count, one.skipped_relationships
        return Moment(one.numbering, *counts, one.warnings, one.as_of)

    def min_cut(self, largest_component: bool) -> Cut:
        if largest_component:
            raise Declined
        if self._answer.min_cut is None:
            raise TooFewNodesError("The graph has fewer than two nodes, so it has no cut.")
        return self._answer.min_cut
