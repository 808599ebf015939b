package list

import (
	"encoding/json"
	"os"
)

var Tune = struct{ Floor, Memory, Hot, Cold, Degree, Haste, Margin, Trust, Below, Long, A, B, C, Mix, Fear, Far, Size, Clip, Alpha, Thrift, Rules, Step, GapMargin, Phi, PHot float64 }{
	Mix: 0.5, C: 2, Rules: 60, Step: 0.3, GapMargin: 0, Phi: 0.3, PHot: 2, Alpha: 0.1, Thrift: 1, Fear: 0, Far: 4, Size: 400, Clip: 10, Floor: 0.1, Memory: 0.998, Hot: 0.5, Cold: 0.05, Degree: 20000, Haste: 0.005, Margin: 30, Trust: 0, Below: 1, Long: 0.1}

func init() { _ = json.Unmarshal([]byte(os.Getenv("TUNE")), &Tune) }

var Tries, Ops, Kept int
