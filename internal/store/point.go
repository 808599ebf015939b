package store

import (
	"context"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/jackc/pgx/v5/pgconn"

	"takt/internal/model"
)

// Point is a solve as it is now, or at a row of its history.
type Point struct {
	Solve int64
	When  When
	Plan  string // if it was found as that plan's schedule
}

// ParsePoint reads "7", or "7@12" for row 12 of solve 7.
func ParsePoint(text string) (point Point, err error) {
	id, seq, past := strings.Cut(text, "@")
	point.Solve, err = strconv.ParseInt(id, 10, 64)
	if err == nil && past {
		point.When.Seq = new(int64)
		*point.When.Seq, err = strconv.ParseInt(seq, 10, 64)
	}
	if err != nil {
		return point, fmt.Errorf("%s is not a solve, such as 7, or a row of its history, such as 7@12; takt list shows the solves", model.Quote(text))
	}
	return point, nil
}

// numbered is what no plan may be named: see takt_private.lock_plan.
var numbered = regexp.MustCompile(`^[+-]?[0-9]+(@.*)?$`)

// Locate finds what a user names: a solve (7), a row of its history (7@12), or a plan's schedule in force.
// When narrows that down. A time picks the schedule that was the solve's best then, or was in force then.
func (s *Store) Locate(ctx context.Context, text string, when When) (Point, error) {
	if !numbered.MatchString(text) {
		point, err := s.InForce(ctx, text, when.At)
		if when.Seq != nil {
			point = Point{Solve: point.Solve, When: when}
		}
		return point, err
	}
	point, err := ParsePoint(text)
	switch {
	case err != nil:
		return point, &pgconn.PgError{Code: NoSuchSolve, Message: err.Error()}
	case point.When == When{}:
		point.When = when
	case when != When{}:
		return point, &pgconn.PgError{Code: "TK002", Message: text + " names a row of the history already"}
	}
	return point, nil
}

// Label names the point in a sentence.
func (p Point) Label() string {
	if p.Plan != "" {
		return "the plan " + model.Quote(p.Plan)
	}
	return "solve " + p.String()
}

// Title is [Point.Label] at the start of a sentence.
func (p Point) Title() string {
	label := p.Label()
	return strings.ToUpper(label[:1]) + label[1:]
}

func (p Point) String() string {
	if p.When.Seq == nil {
		return strconv.FormatInt(p.Solve, 10)
	}
	return fmt.Sprintf("%d@%d", p.Solve, *p.When.Seq)
}
