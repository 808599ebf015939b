package list

import (
	"encoding/json"
	"os"
)

var Tune = struct{ Floor, Memory, Hot, Cold, Degree, Haste, Margin, Trust, Below, Long, A, B, C float64 }{
	Floor: 0.1, Memory: 0.998, Hot: 2, Cold: 0.05, Degree: 50000, Haste: 0.01, Margin: 2, Trust: 0.5, Below: 1, Long: 0.1}

func init() { _ = json.Unmarshal([]byte(os.Getenv("TUNE")), &Tune) }
