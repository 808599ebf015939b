// Package temporary runs a mapping's queries in PostgreSQL, over temporary tables. All happens in one transaction,
// which is read-only once the tables are filled, and is never committed.
package temporary

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgtype"
	"github.com/jackc/pgx/v5/pgxpool"
	"github.com/tidwall/gjson"

	"takt/internal/input/grid"
	"takt/internal/model"
)

// Run is a [grid.Runner], given a context and a database. A refused query is a [grid.QueryError].
func Run(ctx context.Context, pool *pgxpool.Pool, sources []grid.Source, queries []grid.Query, zone string) (
	answers []grid.Answer, err error,
) {
	tx, err := pool.Begin(ctx)
	if err != nil {
		return nil, err
	}
	defer func() { _ = tx.Rollback(ctx) }() // a connection that cannot roll back is closed, which does the same
	s := &session{tx: tx, sources: sources}
	for _, source := range sources {
		if err := s.load(ctx, source); err != nil {
			return nil, fmt.Errorf("%s cannot be made a temporary table for the queries: %w",
				model.Quote(source.Name), err)
		}
	}
	const settings = `select set_config('timezone', $1, true), set_config('datestyle', 'ISO', true),
		set_config('intervalstyle', 'postgres', true), set_config('cursor_tuple_fraction', '1', true),
		set_config('jit', 'off', true), set_config('transaction_read_only', 'on', true)`
	if _, err := tx.Exec(ctx, settings, pgx.QueryExecModeExec, zone); err != nil {
		return nil, err
	}
	for _, query := range queries {
		answer, err := s.ask(ctx, query)
		if err != nil {
			return nil, refusal(query, err)
		}
		answers = append(answers, answer)
	}
	return answers, nil
}

type session struct {
	tx      pgx.Tx
	sources []grid.Source
	oids    []uint32 // by source
}

var escaped = strings.NewReplacer(`\`, `\\`, "\t", `\t`, "\n", `\n`, "\r", `\r`)

func (s *session) load(ctx context.Context, source grid.Source) error {
	name := pgx.Identifier{"pg_temp", source.Name}
	var columns []string
	for _, heading := range source.Headings {
		columns = append(columns, pgx.Identifier{heading}.Sanitize()+" text")
	}
	columns = append(columns, grid.RowColumn+" int")
	create := "create table " + name.Sanitize() + " (" + strings.Join(columns, ", ") + ")"
	if _, err := s.tx.Exec(ctx, create); err != nil {
		return err
	}
	var rows bytes.Buffer // pgx's own CopyFrom would cache a statement about a table that does not last
	for row, number := range source.Numbers {
		for _, cells := range source.Columns {
			rows.WriteString(escaped.Replace(cells[row]) + "\t")
		}
		rows.WriteString(strconv.Itoa(number) + "\n")
	}
	fill := "copy " + name.Sanitize() + " from stdin with (null '')"
	if _, err := s.tx.Conn().PgConn().CopyFrom(ctx, &rows, fill); err != nil {
		return err
	}
	if _, err := s.tx.Exec(ctx, "analyze "+name.Sanitize()); err != nil { // joins are planned badly without it
		return err
	}
	var oid uint32
	err := s.tx.QueryRow(ctx, "select $1::text::regclass::oid", pgx.QueryExecModeExec, name.Sanitize()).Scan(&oid)
	s.oids = append(s.oids, oid)
	return err
}

// A cursor takes one query that changes no table, and nothing else.
const (
	declare = "declare answer no scroll cursor for "
	explain = "explain (format json) " + declare
)

func (s *session) ask(ctx context.Context, query grid.Query) (answer grid.Answer, err error) {
	plan := s.run(ctx, explain+query.SQL).Read()
	if plan.Err != nil {
		return answer, plan.Err
	}
	answer.Read = s.sourcesIn(gjson.GetBytes(plan.Rows[0][0], "0.Plan"), nil)
	if _, err := s.run(ctx, declare+query.SQL).Close(); err != nil {
		return answer, err
	}
	most := model.Section(query.Name).Limit()
	rows := s.run(ctx, fmt.Sprintf("fetch %d from answer", most+1))
	for _, field := range rows.FieldDescriptions() {
		answer.Columns = append(answer.Columns, s.describe(field))
	}
	for size := 0; size <= model.MaxBytes && rows.NextRow(); {
		cells := make([]string, len(answer.Columns))
		for i, value := range rows.Values() {
			cells[i] = grid.Tidy(string(value))
			size += len(value) + 1
		}
		answer.Rows = append(answer.Rows, cells)
		if size > model.MaxBytes || len(answer.Rows) > most {
			err = grid.QueryError{Query: query.Name,
				Message: fmt.Sprintf("it is over the limit of %d rows or 256 MiB", most),
				Hint:    "check its joins"}
		}
	}
	if _, failed := rows.Close(); failed != nil || err != nil {
		return answer, cmp.Or(failed, err)
	}
	_, err = s.run(ctx, "close answer").Close()
	return answer, err
}

// run sends one statement, and gets its values as text. This protocol refuses a second statement.
func (s *session) run(ctx context.Context, statement string) *pgconn.ResultReader {
	return s.tx.Conn().PgConn().ExecParams(ctx, statement, nil, nil, nil, nil)
}

// sourcesIn adds the sources that a plan scans.
func (s *session) sourcesIn(plan gjson.Result, found []int) []int {
	name := plan.Get("Relation Name").Str
	at := slices.IndexFunc(s.sources, func(source grid.Source) bool { return source.Name == name })
	if at >= 0 && !slices.Contains(found, at) {
		found = append(found, at)
	}
	for _, part := range plan.Get("Plans").Array() {
		found = s.sourcesIn(part, found)
	}
	return found
}

func (s *session) describe(field pgconn.FieldDescription) grid.AnswerColumn {
	numbers := []uint32{pgtype.NumericOID, pgtype.Float4OID, pgtype.Float8OID}
	c := grid.AnswerColumn{Heading: field.Name, Numeric: slices.Contains(numbers, field.DataTypeOID), Column: -1}
	c.Source = slices.Index(s.oids, field.TableOID)
	if c.Source >= 0 && int(field.TableAttributeNumber) <= len(s.sources[c.Source].Columns) {
		c.Column = int(field.TableAttributeNumber) - 1
	}
	return c
}

var quotedValue = regexp.MustCompile(`"(.*)"`)

// refusal words the database's error for the query's author. Any other error stays as it is.
func refusal(query grid.Query, err error) error {
	failure, ok := errors.AsType[*pgconn.PgError](err)
	if !ok {
		return err
	}
	const noColumn, noTable, readOnly, syntax, badData = "42703", "42P01", "25006", "42601", "22"
	e := grid.QueryError{Query: query.Name, Message: failure.Message, Hint: failure.Hint}
	e.Unknown = failure.Code == noColumn || failure.Code == noTable
	text := []rune(query.SQL)
	at := int(failure.Position) - len(explain) // mistakes in the text show when it is explained
	if at > 0 {
		e.Line = 1 + strings.Count(string(text[:min(at-1, len(text))]), "\n")
	}
	value := quotedValue.FindStringSubmatch(failure.Message)
	switch {
	case strings.HasPrefix(failure.Code, badData) && value != nil:
		e.Value = value[1]
	case failure.Code == readOnly || failure.Code == syntax && at <= 1:
		e.Hint = "a query is one select, and can change nothing"
	}
	return e
}
