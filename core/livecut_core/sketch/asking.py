"""`GraphSketch`: its parts put together, and its two main questions."""

from livecut_core.analysis import min_cut
from livecut_core.kept.connectivity import Connectivity
from livecut_core.kept.cut.carried import DENSE_FROM, cut_of_largest
from livecut_core.live.snapshot import Snapshot
from livecut_core.recheck import LastCut
from livecut_core.resample import LastSparsifier
from livecut_core.results import Cut, Sparsifier
from livecut_core.sketch.copying import Copying
from livecut_core.sketch.keeping import Keeping
from livecut_core.sketch.reading import Reading


class GraphSketch(Keeping, Copying, Reading):
    """A compact copy of a changing graph, from which its cuts can be read.

    The graph is undirected, parallel edges add up, and loops and edges of weight 0 connect
    nothing. Nodes are integers from 0, below 2**27. All methods are thread-safe.

    A node keeps a plain list of its edges up to about 54/`epsilon`² of them, which is 1,350 by
    default. Beyond that it is *dense*: it keeps a far smaller summary, which gives back only a
    random sample of its edges. To *decode* is to read the edges, or a sample of them, out of the
    sketch. Its content depends only on the edges that are in the graph now, so a delete leaves no
    trace, and sketches of parts of a graph can be merged.

    Parameters
    ----------
    epsilon
        The relative error allowed on the weight of a cut, from 0.01 to 1.
    seed
        Fixes the random choices. Any integer that fits in 64 signed bits.
    threads
        How many work on a large batch, from 1 to 64. By default `LIVECUT_THREADS`, or else the
        cores that the process may use, up to 16.

    Raises
    ------
    InputError
        For a value out of range. Every method raises it for a node id that is.
    StreamError
        From any method that reads edges, if it meets a delete without its insert. From any method
        at all, if an update was cut short by an interrupt or a lack of memory.

    Notes
    -----
    Guarantee: counts and degrees are exact. So is every cut of a *sparse* graph, whose nodes have
    up to about 20/`epsilon`² edges, a few hubs aside. Any other graph may decode to a sample. A cut
    is then within a factor 1 ± `epsilon`, a bound that is measured and not proved, and in an
    unweighted graph it is still exact below `k` edges.

    Cost: about 100 bytes for each id up to the largest, and min(d, log2(d·ε²)/ε²) words, times a
    constant, for a node of degree d. So a sketch saves no memory on a sparse graph.

    References
    ----------
    Ahn, Guha and McGregor, "Graph sketches: sparsification, spanners, and subgraphs", PODS 2012,
    section 3.

    Examples
    --------
    >>> from livecut import GraphSketch
    >>> sketch = GraphSketch(epsilon=0.25, seed=7)
    >>> sketch.insert([0, 1, 2], [1, 2, 0])
    >>> sketch.min_cut().value
    2.0
    >>> sketch.delete([0], [1])
    >>> sketch.min_cut().value, sketch.node_count, sketch.edge_count
    (1.0, 3, 2)
    """

    def sparsifier(self, reuse: bool = False) -> Sparsifier:
        """Return a small weighted subgraph with nearly the same cuts.

        Parameters
        ----------
        reuse
            For asking often. The sketch keeps a copy of the result, outside `nbytes`, and after a
            few changes updates that instead of decoding. The result then depends on when you
            asked before. Without it, equal sketches give equal sparsifiers.

        Returns
        -------
        Sparsifier
            At most about 4n/ε² weighted pairs, for n nodes.

        Notes
        -----
        Guarantee: every cut is within a factor 1 ± the result's `epsilon`. Only parts that are
        tied together by `k` edges or more lose edges. A graph with none comes back `exact`.

        Cost: a decode, during which changes wait.

        Examples
        --------
        >>> from livecut import GraphSketch
        >>> sketch = GraphSketch()
        >>> sketch.insert([0, 1], [1, 2])
        >>> sketch.sparsifier()
        Sparsifier(2 edges, exact)
        """
        with self._locked() as store:
            if not reuse:
                return Snapshot(store, self._epsilon).sparsifier()
            last, self._followers.last_sparsifier = self._followers.last_sparsifier, None
            if last is None or (sparsifier := last.again(store)) is None:
                last = LastSparsifier(Snapshot(store, self._epsilon))
                sparsifier = last.first()
            self._followers.last_sparsifier = last
            return sparsifier

    def min_cut(self, largest_component: bool = False) -> Cut:
        """Return a minimum cut: the lightest set of edges whose loss splits the graph.

        Parameters
        ----------
        largest_component
            Cut the largest component, and leave the others out.

        Returns
        -------
        Cut
            With its smaller side. A disconnected graph gives 0 and its smallest component.

        Raises
        ------
        TooFewNodesError
            If there are fewer than two nodes to part.

        Notes
        -----
        Guarantee: exact on a sparse graph, and mostly so for a narrow bottleneck between dense
        parts. Otherwise the result says so, and the truth lies between its bounds.

        Cost: a decode and a minimum cut of what it gives, during which changes wait. After a few
        changes the last answer is checked and carried forward, which is far quicker. For that, a
        sparse graph that is asked a second time calls `keep`.

        Examples
        --------
        >>> from livecut import GraphSketch
        >>> sketch = GraphSketch()
        >>> sketch.insert([0, 1, 2, 2], [1, 2, 0, 3], weights=[4, 4, 4, 0.5])
        >>> cut = sketch.min_cut()
        >>> cut.value, cut.exact, cut.side.tolist()
        (0.5, True, [3])
        """
        with self._locked() as store:
            followers = self._followers
            # The lock is held throughout, so the store needs no copy.
            snapshot = Snapshot(store, self._epsilon)
            if largest_component:
                cut = cut_of_largest(followers.tracking.upkeep) if followers.tracking else None
                return cut or min_cut(snapshot, largest_component=True)
            sparse = store.edge_count <= DENSE_FROM * store.present_count
            kept = followers.kept or (self.keep() if followers.asked_for_cut and sparse else None)
            followers.asked_for_cut = True
            if kept and (known := kept.min_cut()) and known.side is not None:
                bounds = known.lower_bound, known.upper_bound
                return Cut(known.value, known.exact, *bounds, known.side)
            # `kept` looks only near a change. Where all cycles are long, this finds the paths.
            last, followers.last_cut = followers.last_cut, None
            if last is None or (cut := last.again(store)) is None:
                cut = _decode_for(kept, snapshot) if kept else min_cut(snapshot)
                is_needed = len(snapshot.nodes) > 2 and (sparse or not kept)
                last = LastCut(cut, snapshot.sample) if is_needed else None
            followers.last_cut = last
            return cut


def _decode_for(kept: Connectivity, snapshot: Snapshot) -> Cut:
    decode = kept.start_decode(snapshot)
    cut = decode.run()
    kept.adopt(decode)
    return cut
