"""The recipe graph of a problem, with one batch of each product."""

from functools import cache

from batchwright.charts.sgraph import SGraph, SGraphArc, SGraphNode
from batchwright.model.recipes import FeedStep, Product, RecipeProblem, Task
from batchwright.model.ticks import from_millionths, millionths


def recipe_graph(problem: RecipeProblem) -> SGraph:
    graph = SGraph([], [], [])
    for product in problem.products:
        _add_recipe(graph, product)
    return graph


def _add_recipe(graph: SGraph, product: Product) -> None:
    def node(added: SGraphNode) -> int:
        graph.nodes.append(added)
        return len(graph.nodes) - 1

    def arc(source: int, target: int, weight: int) -> None:
        graph.arcs.append(SGraphArc("recipe", source, target, from_millionths(weight)))

    def filling(names: list[str]) -> int:
        return max(millionths(tasks[name].transfer) for name in names)

    @cache
    def work(name: str) -> int:
        """From a task's node to its end, on its fastest unit. Feed nodes take the place of its filling."""
        task = tasks[name]
        filled = 0 if task.feeds else filling(suppliers[name]) if suppliers[name] else millionths(task.charge)
        return filled + millionths(min(task.units.values()))

    tasks = {task.name: task for task in product.tasks}
    suppliers = {name: product.suppliers(position) for position, name in enumerate(tasks)}
    node_of = {name: node(SGraphNode("task", product.name, None, name, list(tasks[name].units))) for name in tasks}
    for name, task in tasks.items():
        steps = _steps(task, suppliers[name])
        entry = dict.fromkeys(suppliers[name], node_of[name])
        for step in steps:
            feed = node(SGraphNode("feed", product.name, None, name, suppliers=step.suppliers))
            entry.update(dict.fromkeys(step.suppliers, feed))
        for supplier, target in entry.items():
            arc(node_of[supplier], target, work(supplier))
        followers: dict[int, list[int]] = {}
        for step in steps:
            for earlier in {entry[supplier] for supplier in step.after or ()}:
                followers.setdefault(earlier, []).append(entry[step.suppliers[0]])
        for step in steps:
            feed = entry[step.suppliers[0]]
            lasts = filling(step.suppliers)
            for target in followers.get(feed, [node_of[name]]):
                arc(feed, target, lasts)
    finished = node(SGraphNode("product", product.name))
    feeding = {supplier for names in suppliers.values() for supplier in names}
    for name, task in tasks.items():
        if name not in feeding:
            arc(node_of[name], finished, work(name) + millionths(task.transfer))


def _steps(task: Task, suppliers: list[str]) -> list[FeedStep]:
    """The steps that get a feed node. A supplier that `feeds` leaves out is a step of its own."""
    if not task.feeds:
        return []
    listed = {name for step in task.feeds for name in step.suppliers}
    unlisted = [FeedStep.model_validate({"from": [name]}) for name in suppliers if name not in listed]
    return [step for step in task.feeds if not step.continuous] + unlisted
