package model

// Rules is a version of what an instance's fields mean. A stored instance is always read by the version that it was
// stored under, so a field that comes later cannot change or break an old solve that has a note of the same name.
type Rules int

// The versions.
const (
	FirstRules Rules = 1

	TodaysRules = FirstRules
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
