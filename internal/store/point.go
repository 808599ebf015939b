package store

import (
	"fmt"
	"strconv"
	"strings"

	"takt/internal/model"
)

// Point is a solve as it is now, or at a row of its history.
type Point struct {
	Solve int64
	When  When
}

// ParsePoint reads "7", or "7@12" for row 12 of solve 7.
func ParsePoint(text string) (point Point, err error) {
	id, seq, past := strings.Cut(text, "@")
	if point.Solve, err = strconv.ParseInt(id, 10, 64); err == nil && past {
		point.When.Seq = new(int64)
		*point.When.Seq, err = strconv.ParseInt(seq, 10, 64)
	}
	if err != nil {
		return point, fmt.Errorf("%s is not a solve, such as 7, or a row of its history, such as 7@12; takt list shows the solves", model.Quote(text))
	}
	return point, nil
}

func (p Point) String() string {
	if p.When.Seq == nil {
		return strconv.FormatInt(p.Solve, 10)
	}
	return fmt.Sprintf("%d@%d", p.Solve, *p.When.Seq)
}
