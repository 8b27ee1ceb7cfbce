"""The Gantt chart. `layout` and `ticks` are free of Qt, so that paper can use them too."""
