package model

import "takt/internal/decimal"

// PostingKind is what a [Posting] holds.
type PostingKind string

// The kinds of posting.
const (
	PostedSchedule PostingKind = "schedule"
	PostedBound    PostingKind = "bound"
	PostedMember   PostingKind = "member" // of a population
)

// Posting is what one daemon of a solve has for the others.
type Posting struct {
	Kind   PostingKind
	Worker string // that posted it; empty until it has been
	Method string // that found it; for a member, its population
	Value  decimal.Decimal
	Body   []byte // a [Plan], encoded; empty for a bound
}
