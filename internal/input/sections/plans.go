package sections

import (
	"takt/internal/input/grid"
	"takt/internal/input/header"
)

// The tables that speak of an earlier plan.

var frozen = Rules{
	Needs: "job and machine, and perhaps stage",
	Fits:  func(o header.Outline, _ *grid.Grid) bool { return o.Has("job") && o.Has("machine") },
}

var former = Rules{
	Needs: "job and machine, and perhaps step or stage",
	Fits:  frozen.Fits,
}
