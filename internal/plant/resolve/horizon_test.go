package resolve_test

import (
	"fmt"
	"strings"
	"testing"

	"takt/internal/certificate"
	"takt/internal/model"
	"takt/internal/model/parse"
	"takt/internal/solvers"
)

// fastAndSlow has a job with a rate of six decimals and a heavy weight, and a later one that is on time only on the
// fast machine, which works shifts.
func fastAndSlow(weight, day string) string {
	return fmt.Sprintf(`"start": "2027-03-01T06:00", "unit": "minute", "machines": [{"id": "fast"}, {"id": "slow"}],
		"shifts": [{"days": "mon-sun", "from": "06:00", "to": "14:00", "machine": "fast"}],
		"jobs": [{"id": "A", "quantity": 7, "each": 0.166667, "due": "2027-03-02", "weight": %s},
			{"id": "C", "release": "%[2]sT08:00", "due": "%[2]sT10:00"}],
		"operations": [{"job": "C", "step": 1, "machine": "fast", "duration": 60},
			{"job": "C", "step": 1, "machine": "slow", "duration": 600}]`, weight, day)
}

func TestTheEndOfTheShiftsDropsNoAlternative(t *testing.T) {
	for _, c := range []struct{ weight, day, takes string }{
		{"81200.01", "2027-07-19", "1.166669"},
		{"81200.01", "2028-07-19", "1.16667"},
		{"872000000.01", "2036-07-19", "1.2"},
		{"1", "2036-07-19", "1.166669"},
	} {
		in := shop(t, fastAndSlow(c.weight, c.day))
		if got := inOrder(t, in); !strings.HasPrefix(got, "weighted-tardiness 0; fast: A/ 0-"+c.takes+" C/1") {
			t.Errorf("%+v: %s", c, got)
		}
		cautioned := strings.Contains(strings.Join(in.Cautions, "\n"), "rounded up")
		if cautioned != (c.takes != "1.166669") {
			t.Errorf("%+v: %q", c, in.Cautions)
		}
	}
}

func TestWhatIsPastTheLimitOfShiftsNamesIt(t *testing.T) {
	const daily = `"start": "2027-03-01T06:00", "unit": "hour", "machines": 2, `
	const shifts = `"shifts": [{"days": "mon-fri", "from": "06:00", "to": "14:00", "machine": 1}], `
	for tables, want := range map[string]string{
		fastAndSlow("1", "2038-01-04"):        `job 2 ("C"), field "release"`,
		fastAndSlow("81200.01", "2038-01-04"): `job 2 ("C"), field "release"`,
		daily + shifts + `"operations": [{"job": "A", "machine": 1, "duration": 1, "pinned": "2039-01-03T08:00"}]`: `row 1, field "pinned"`,
		daily + `"resources": [{"id": "Anna"}], "needs": [{"machine": 1, "resource": "Anna"}],
			"shifts": [{"days": "mon", "from": "06:00", "to": "14:00", "resource": "Anna"}],
			"jobs": [{"duration": 1, "release": "2040-01-01"}]`: `job 1, field "release"`,
	} {
		_, err := solvers.Parse([]byte(`{"problem": "shop", ` + tables + "}"))
		if err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), "limit of ten years of shifts") {
			t.Errorf("%s\n got %v\nwant %s", tables, err, want)
		}
	}
	for tables, want := range map[string]string{
		`"operations": [{"job": "A", "duration": 1, "wait": 90000}, {"job": "A", "duration": 1}]`:                                    "only plans that end",
		`"jobs": [{"duration": 6000}, {"duration": 6000}]`:                                                                           "only plans that end",
		`"operations": [{"job": "A", "step": 1, "machine": 1, "duration": 99999}, {"job": "A", "step": 1, "machine": 2, "each": 1}]`: `"1" is not used`,
	} {
		got := shop(t, daily+shifts+tables).Cautions
		if len(got) != 1 || !strings.Contains(got[0], want) || !strings.Contains(got[0], "ten years") {
			t.Errorf("%s: %q", tables, got)
		}
	}
}

func TestShiftsThatTheFirstRulesCutShortCertifyNothingFalse(t *testing.T) {
	queue := `"start": "2027-03-01T06:00", "unit": "minute", "machines": [{"id": "fast"}, {"id": "slow"}],
		"shifts": [{"days": "mon-sun", "from": "06:00", "to": "14:00", "machine": "fast"}],
		"jobs": [{"id": "A", "quantity": 7, "each": 0.166667, "due": "2027-03-02", "weight": 20000.01}, {"id": "C", "due": "2028-07-28"}],
		"operations": [{"job": "C", "step": 0, "machine": "slow", "duration": 0, "wait": 720000},
			{"job": "C", "step": 1, "machine": "fast", "duration": 600}, {"job": "C", "step": 1, "machine": "slow", "duration": 30000}]`
	for _, tables := range []string{fastAndSlow("81200.01", "2027-07-19"), queue} {
		body := []byte(`{"problem": "shop", ` + tables + "}")
		in, err := parse.Stored(t.Context(), body, solvers.Specs(), parse.Meaning{Rules: model.FirstRules})
		if err != nil {
			t.Fatal(err)
		}
		if days := in.Tick.Of(in.Shop.ShiftsEnd).Float() / 1440; days > 140 || in.Tick.Of(1) != "0.000001" {
			t.Errorf("the instance has changed its meaning: it has %.0f days of shifts", days)
		}
		if bound, proved, err := certificate.New(in, model.Prices{}).Bound(in); err != nil || proved && bound > 0 {
			t.Errorf("certified %d (%v), but nothing need be late", bound, err)
		}
	}
}
