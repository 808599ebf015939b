// Package model holds the domain types: what a problem's fields are, an instance, a schedule and a solve's history.
// Package parse is the one door through which every instance enters, whatever file or query it came from.
package model

import (
	"encoding/json"
	"slices"
)

// Spec states a problem's fields, once. Validation here and in SQL, the table reader and the help text follow from it.
type Spec struct {
	Name     string
	Summary  string
	Goals    []Goal // the field "objective" picks one; the default is the first whose need is met
	Tables   Tables
	Park     MachineRule
	Reserved []string // machine ids that the problem's schedules use themselves
}

// Tables gives the fields of each table that a problem has. Every problem has [Top], [Jobs] and [Machines], if only with no fields.
type Tables map[Section][]Field

// MarshalJSON puts each table's fields under its name.
func (s Spec) MarshalJSON() ([]byte, error) {
	object := map[string]any{"name": s.Name, "rules": s.Rules(), "goals": s.Goals, "park": s.Park}
	for section, fields := range s.Tables {
		object[string(section)] = fields
	}
	if s.Reserved != nil {
		object["reserved"] = s.Reserved
	}
	return json.Marshal(object)
}

// Goal is an objective to minimise.
type Goal struct {
	Name  string `json:"name"`
	Title string `json:"-"`               // in a planner's words, lower case
	Timed bool   `json:"-"`               // it is counted in the instance's unit of time
	Sums  bool   `json:"sums,omitempty"`  // it grows with total weight × horizon, not with the horizon alone
	Needs string `json:"needs,omitempty"` // a field that some job must have for this goal to mean anything
}

// MachineRule says how many machines a problem has, and whether the instance must say so.
type MachineRule string

// The machine rules.
const (
	OneMachine       MachineRule = "one"
	MachinesRequired MachineRule = "required"
	MachinesOptional MachineRule = "optional" // one, unless the instance says otherwise
	MachinePerJob    MachineRule = "per-job"  // as many as a job lists times for, or else as there are jobs
	MachinesNamed    MachineRule = "named"    // those that other tables name, or else one
)

// Field is one input. An absent weight is 1. Any other absent number is 0, except that a machine's
// takes the top-level field of the same name.
type Field struct {
	Name     string  `json:"name"`
	Kind     Kind    `json:"kind"`
	Sign     Sign    `json:"sign,omitempty"`
	Required bool    `json:"required,omitempty"`
	Unless   string  `json:"unless,omitempty"`   // it is not required in a row that has this field
	Or       string  `json:"or,omitempty"`       // exactly one of the two fields is given
	AtLeast  string  `json:"at_least,omitempty"` // a field of the same row that may not exceed this one
	SameDay  string  `json:"same_day,omitempty"` // if absent, it is the date of this field of the same row
	Either   bool    `json:"either,omitempty"`   // given on every job, or on every machine, or nowhere
	Refers   Section `json:"refers,omitempty"`   // the table whose rows it names
	Since    Rules   `json:"since,omitempty"`    // the version that brought it, unless that is the first
	Help     string  `json:"-"`
}

// Kind says what a field's values mean, and so how they may be written.
type Kind string

// The kinds of field.
const (
	Duration  Kind = "duration"
	Durations Kind = "durations" // one for each machine (null: barred), or one for all
	Moment    Kind = "moment"    // a bare date is the start of that day
	Deadline  Kind = "deadline"  // a bare date is the end of that day
	Origin    Kind = "origin"    // the date of time 0; no number but 0 will do
	Rate      Kind = "rate"      // a duration for each unit of a quantity
	Weight    Kind = "weight"
	Quantity  Kind = "quantity" // a plain number
	Text      Kind = "text"     // or a number, taken as written; empty text is absent
	Names     Kind = "names"    // text, or a list of texts
	Flag      Kind = "flag"
	Days      Kind = "days" // of the week: mon-fri, or sat,sun
	Date      Kind = "date"
	TimeOfDay Kind = "time-of-day"
)

// Time reports whether values of the kind are counted in the instance's unit of time.
func (k Kind) Time() bool { return k == Duration || k == Durations || k == Rate || k.Instant() }

// Instant reports whether the kind is a point in time.
func (k Kind) Instant() bool { return k == Moment || k == Deadline || k == Origin }

// Sign restricts a field's values. The zero value allows any.
type Sign string

// The restrictions on sign.
const (
	NotNegative Sign = "not-negative"
	Positive    Sign = "positive"
)

// Section is a table of an instance.
type Section string

// The sections. The top level is a table of one row.
const (
	Top        Section = "top"
	Jobs       Section = "jobs"
	Machines   Section = "machines"
	Operations Section = "operations"
	Setups     Section = "setups"
	Shifts     Section = "shifts"
	Downtime   Section = "downtime"
	Frozen     Section = "frozen"
	Resources  Section = "resources"
	Needs      Section = "needs"
	Stock      Section = "stock"
	Former     Section = "former"
)

// Sections lists every table, in the order in which they are read.
var Sections = []Section{Top, Jobs, Operations, Setups, Shifts, Downtime, Frozen, Resources, Needs, Stock, Former, Machines}

// Limit is how many rows the table may have.
func (s Section) Limit() int {
	switch s {
	case Machines:
		return MaxMachines
	case Resources:
		return MaxResources
	case Setups:
		return MaxCells
	default:
		return MaxJobs
	}
}

// Identified reports whether the table's rows have ids, by which others can name them.
func (s Section) Identified() bool { return s == Jobs || s == Machines || s == Resources }

// Common reports whether every problem has the table.
func (s Section) Common() bool { return s == Top || s == Jobs || s == Machines }

// Sections lists the problem's tables.
func (s *Spec) Sections() []Section {
	return slices.DeleteFunc(slices.Clone(Sections), func(section Section) bool {
		return !section.Common() && s.Tables[section] == nil
	})
}

// Routed reports whether the problem's jobs have routes. Its instances then have a [plant.Shop].
func (s *Spec) Routed() bool { return s.Tables[Operations] != nil }

// Fields lists the fields of a section.
func (s *Spec) Fields(section Section) []Field { return s.Tables[section] }

// Has reports whether the section has a field of that name.
func (s *Spec) Has(section Section, name string) bool {
	return slices.ContainsFunc(s.Fields(section), func(f Field) bool { return f.Name == name })
}

// Unmodelled lists fields that would change the answer, and are refused wherever the problem does not take them. To keep
// one as a mere note would give a schedule that looks as if it had been heeded. The list cannot grow, as stored instances
// may have notes of any other name: those get a caution.
var Unmodelled = []string{
	"after", "breaks", "calendar", "capacity", "changeover", "deadline", "depends_on", "due_date", "earliness",
	"machine", "precedence", "precedences", "predecessor", "predecessors", "priority", "release_date", "release_time",
	"setup", "setup_time", "setup_times", "setups", "shifts", "speed", "successors", "weights",
}

// The limits on an instance.
const (
	MaxJobs      = 1_000_000
	MaxMachines  = 10_000
	MaxResources = 10_000 // counting each post
	MaxMaterials = 100_000
	MaxCells     = 2_000 * 2_000 // jobs × machines, where times are listed by machine
	MaxBytes     = 256 << 20
	MaxDepth     = 32
	MaxExtras    = 500 // extra fields that results show as columns; the instance keeps them all
	// MaxTicks bounds the horizon and, for a goal that sums, horizon × total weight. The horizon is the sum of all
	// durations plus twice the furthest instant; in a shop, plus the span of its instants and shifts. Two such
	// values can be added without overflow.
	MaxTicks = 1 << 62
)

// Fields that several problems have.
var (
	StartField        = Field{Name: "start", Kind: Moment, Help: "when work can begin (0)"}
	OriginField       = Field{Name: "start", Kind: Origin, Help: "the date on which work begins, to get timestamps back"}
	MachineStartField = Field{Name: "start", Kind: Moment, Help: "when the machine is free (the top-level start)"}
	DurationField     = Field{Name: "duration", Kind: Duration, Sign: NotNegative, Required: true, Help: "how long the job takes"}
	DueField          = Field{Name: "due", Kind: Deadline, Required: true, Help: "when the job should be finished"}
	ReleaseField      = Field{Name: "release", Kind: Moment, Help: "the earliest time at which the job can start (0)"}
)
