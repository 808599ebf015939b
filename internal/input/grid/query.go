package grid

import (
	"fmt"
	"strings"

	"takt/internal/model"
)

// Source is a sheet or a file as queries see it: a table of text, in which an empty cell is null.
type Source struct {
	Name     string
	Headings []string
	Columns  [][]string
	Numbers  []int // of its rows
}

// RowColumn is the column of each source that holds its rows' numbers.
const RowColumn = "_row"

// Query is SQL for one of a problem's tables.
type Query struct{ Name, SQL string }

// Answer is what a query gave.
type Answer struct {
	Columns []AnswerColumn
	Rows    [][]string
	Read    []int // the sources that it reads
}

// AnswerColumn is a column of an [Answer].
type AnswerColumn struct {
	Heading        string
	Numeric        bool
	Source, Column int // where its cells come from, if they come unchanged; otherwise -1
}

// Runner answers queries over some sources. Times with a zone are written in the given one.
type Runner func(sources []Source, queries []Query, zone string) ([]Answer, error)

// QueryError is the database's refusal of a query.
type QueryError struct {
	Query   string
	Line    int // 0 if it is not known
	Message string
	Hint    string
	Unknown bool   // the query names a table or a column that is not there
	Value   string // that it could not take, if any
}

func (e QueryError) Error() string {
	place := "the query " + model.Quote(e.Query)
	if e.Line > 0 {
		place += fmt.Sprint(", line ", e.Line)
	}
	return strings.TrimSuffix(place+": "+e.Message+"; "+e.Hint, "; ")
}
