"""The tabs of an open plan, and the keys that lead to them. A new tab is a line in a table here."""

from taktplan.language import tr
from taktplan_desktop.view_parts.view import Tab

PLAN_TABS = (
    Tab(tr("Routes"), "Ctrl+1", "", "editor.view:RouteEditor"),
    Tab(tr("Resources"), "Ctrl+2", "", "editor.view:ResourceEditor"),
)
ANSWER_TABS = (
    Tab(tr("Schedule"), "Ctrl+3", "chart", "schedule.view:GanttView", played=True),
    Tab(tr("Resource graph"), "Ctrl+4", "graph", "graph.view:GraphView", played=True),
    Tab(tr("Timetable"), "Ctrl+5", "table", "timetable.view:TimetableView"),
    Tab(tr("Alternatives"), "Ctrl+6", "alternatives", "alternatives.view:AlternativesView"),
    Tab(tr("What if"), "Ctrl+7", "what-if", "what_if.view:WhatIfView"),
    Tab(
        tr("Changes"),
        "Ctrl+8",
        "rename",
        "changes.view:ChangesView",
        concerns=lambda project: bool(project.release),
    ),
)
FINDINGS_KEY = "Ctrl+9"
