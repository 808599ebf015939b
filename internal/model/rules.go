package model

import "slices"

// Rules is a version of what an instance's fields mean. A stored instance is always read by the version that it was
// stored under, so a field that comes later cannot change or break an old solve that has a note of the same name.
type Rules int

// The versions.
const (
	FirstRules Rules = 1
	FloorRules Rules = 2 // people and tools, progress, materials, loads, overlap, and costs beside lateness

	TodaysRules = FloorRules
)

// Rules is the latest version that changed the problem's fields. A new instance is stored under it.
func (s *Spec) Rules() Rules {
	latest := FirstRules
	for _, fields := range s.Tables {
		for _, field := range fields {
			latest = max(latest, field.Since)
		}
	}
	return latest
}

// Without is the spec with some fields left out, and each table that then has none of its own. It is the same spec if
// nothing is left out.
func (s *Spec) Without(leftOut func(Section, Field) bool) *Spec {
	narrowed, changed := *s, false
	narrowed.Tables = make(Tables, len(s.Tables))
	for section, fields := range s.Tables {
		kept := slices.DeleteFunc(slices.Clone(fields), func(field Field) bool { return leftOut(section, field) })
		changed = changed || len(kept) < len(fields)
		if len(kept) > 0 || len(fields) == 0 {
			narrowed.Tables[section] = kept
		}
	}
	if !changed {
		return s
	}
	return &narrowed
}

// Since is the version that brought a table.
func (s *Spec) Since(section Section) Rules {
	fields := s.Tables[section]
	if len(fields) == 0 {
		return FirstRules
	}
	oldest := slices.MinFunc(fields, func(a, b Field) int { return int(a.Since - b.Since) })
	return max(oldest.Since, FirstRules)
}
