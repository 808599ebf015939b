package sections

import (
	"takt/internal/input/grid"
	"takt/internal/input/header"
)

// Jobs and operations often share a table, so packages columns and layout settle them together.

var jobs = Rules{
	Needs: "id, and a duration or an item",
	Fits: func(o header.Outline, _ *grid.Grid) bool {
		return o.Works() || o.Has("id", "item") && o.Has("due", "deadline", "quantity", "release", "weight")
	},
}

var operations = Rules{
	Needs: "job or item, step, machine and duration",
	Fits:  func(o header.Outline, _ *grid.Grid) bool { return o.Works() && len(o) > 1 },
}
