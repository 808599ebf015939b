package certificate

import (
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"strings"
	"testing"

	"takt/internal/model"
	"takt/internal/model/parse"
	"takt/internal/plant"
	"takt/internal/plant/planttest"
	"takt/internal/solvers/search"
	"takt/internal/solvers/tardiness"
	"takt/internal/solvers/weighted"
)

func instanceOf(shop *plant.Shop) *model.Instance {
	return &model.Instance{Spec: &model.Spec{Name: "shop"}, Shop: shop, Jobs: model.Table{Len: len(shop.Jobs)}, Machines: model.Table{Len: len(shop.Machines)}}
}

// randomPrices are whole numbers, on most machines, with most jobs linked that can be.
func randomPrices(r *rand.Rand, shop *plant.Shop) (prices model.Prices) {
	for machine := range shop.Machines {
		curve := model.PriceCurve{Machines: []int{machine}, Times: []int64{r.Int64N(8) - 6}}
		for k := range r.IntN(12) {
			curve.Times, curve.Prices = append(curve.Times, curve.Times[k]+1+r.Int64N(9)), append(curve.Prices, float64(r.IntN(14-k)))
		}
		prices.Curves = append(prices.Curves, curve)
	}
	for job, followers := range shop.Followers() {
		if len(followers) > 0 && r.IntN(4) > 0 {
			prices.Links = append(prices.Links, [2]int{job, followers[r.IntN(len(followers))]})
		}
	}
	prices.Target = r.Int64N(40)
	return prices
}

// byTicks is the manual's formula for the jobs' cheapest ways, one tick at a time.
func byTicks(m *pricedShop) (total int64) {
	const first, last, impossible = -10, 400, math.MaxInt32
	deadlines, finished := m.deadlines(m.JobOrder()), make([]map[int64]int64, len(m.Jobs))
	bill := func(mode *plant.Mode, start, finish int64) (bill int64) {
		machine, curve := &m.Machines[mode.Machine], m.curves[mode.Machine]
		setup, _, _ := m.setups[mode.Machine].least(mode, false)
		for k := 0; curve != nil && mode.Work > 0 && k < len(curve.Prices); k++ {
			worked := machine.Calendar.Worked
			bill += curve.Prices[k] * max(min(worked(finish), worked(curve.Times[k+1]))-max(worked(start)-setup, worked(curve.Times[k])), 0)
		}
		return bill
	}
	for _, j := range m.JobOrder() {
		job, ready := &m.Jobs[j], map[int64]int64{}
		for tick := int64(first); tick <= last; tick++ {
			if tick < job.Release {
				ready[tick] = impossible
			}
			for _, other := range job.After {
				if next, linked := m.follower[other]; linked && next == j || finished[other][tick] >= impossible/2 {
					ready[tick] += finished[other][tick]
				}
			}
		}
		for o := job.First; o <= job.Last; o++ {
			done, least := map[int64]int64{}, int64(impossible)
			for _, mode := range m.Operations[o].Modes {
				machine := &m.Machines[mode.Machine]
				_, before, _ := m.setups[mode.Machine].least(&mode, false)
				for tick := machine.Calendar.Advance(machine.Start, before); tick <= last; tick++ {
					start, finish := machine.Calendar.Place(tick, mode.Work, mode.Pause)
					over := finish + mode.Wait
					if start != tick || over > min(deadlines[j], last) || mode.Pinned != plant.Never && mode.Pinned != tick {
						continue
					}
					cost := ready[tick] + bill(&mode, start, finish)
					if o == job.Last && m.target == nil {
						cost += m.denominator * m.Cost(j, over)
					}
					if known, found := done[over]; !found || cost < known {
						done[over] = cost
					}
				}
			}
			for tick := int64(first); tick <= last; tick++ {
				if cost, found := done[tick]; found {
					least = min(least, cost)
				}
				ready[tick] = least
			}
		}
		if _, linked := m.follower[j]; !linked {
			total += ready[last]
		}
		finished[j] = ready
	}
	return total
}

func TestAnyPricesGiveTheFormulaAndATrueBound(t *testing.T) {
	t.Parallel()
	compared := 0
	for seed := range uint64(500) {
		shop := planttest.Small(seed)
		in, prices := instanceOf(shop), randomPrices(rand.New(rand.NewPCG(seed, 0)), shop)
		c := New(in, prices)
		for _, curve := range c.Curves {
			for k := range curve.Prices {
				curve.Prices[k] /= c.Denominator
			}
		}
		c.Denominator = 1 + int64(seed%7)
		m, err := c.resolve(in)
		if err != nil {
			t.Fatal(err)
		}
		bound, proved := m.bound()
		if optimum, _, _ := planttest.Optimum(shop); proved && bound > optimum {
			t.Fatalf("seed %d: certified %d, optimum %d\n%s", seed, bound, optimum, planttest.Describe(shop))
		}
		total, possible := m.cheapestWays()
		if want := byTicks(m); possible != (want < math.MaxInt32/2) || possible && total.Int64() != want {
			t.Fatalf("seed %d: the ways cost %d (%t), want %d\n%+v\n%s", seed, total, possible, want, c, planttest.Describe(shop))
		} else if possible {
			compared++
		}
	}
	if compared < 250 {
		t.Errorf("only %d shops had ways to compare", compared)
	}
}

func TestWideAgreesWithBig(t *testing.T) {
	t.Parallel()
	r := rand.New(rand.NewPCG(1, 2))
	for range 2000 {
		a, b, x, y := int64(r.Uint64())>>r.IntN(64), int64(r.Uint64())>>r.IntN(64), r.Int64N(1<<62), r.Int64N(1<<62)>>r.IntN(62)
		left, right := widen(a).times(x), widen(b).times(y)
		bigLeft, bigRight := new(big.Int).Mul(big.NewInt(a), big.NewInt(x)), new(big.Int).Mul(big.NewInt(b), big.NewInt(y))
		if left.plus(right).big().Cmp(new(big.Int).Add(bigLeft, bigRight)) != 0 || left.minus(right).big().Cmp(new(big.Int).Sub(bigLeft, bigRight)) != 0 ||
			left.less(right) != (bigLeft.Cmp(bigRight) < 0) {
			t.Fatalf("%d × %d and %d × %d", a, x, b, y)
		}
	}
}

func parsed(t *testing.T, body string) *model.Instance {
	t.Helper()
	in, err := parse.Instance([]byte(body), []*model.Spec{&tardiness.Problem.Spec, &weighted.Problem.Spec})
	if err != nil {
		t.Fatal(err)
	}
	return in
}

// The prices that the solvers hand over certify nearly what they claim, and never more than the optimum, at any scale.
func TestTardinessSolversAreCertified(t *testing.T) {
	t.Parallel()
	certified := 0
	for seed := range uint64(120) {
		r, problem, machines := rand.New(rand.NewPCG(seed, 0)), tardiness.Problem, `"start": -7`
		unit, jobs := []int64{1, 1000, 1 << 45}[seed%3], make([]string, 7+r.IntN(4))
		for j := range jobs {
			if jobs[j] = fmt.Sprintf(`"duration": %d, "due": %d`, r.Int64N(20*unit), r.Int64N(40*unit)); seed%2 == 0 {
				problem, machines = weighted.Problem, fmt.Sprintf(`"machines": [{"start": %d}, {}]`, 3*unit)
				jobs[j] += fmt.Sprintf(`, "weight": %d, "release": %d`, r.IntN(5), r.Int64N(10*unit))
			}
		}
		in := parsed(t, fmt.Sprintf(`{"problem": %q, %s, "jobs": [{%s}]}`, problem.Spec.Name, machines, strings.Join(jobs, "}, {")))
		run := search.NewRun(model.Settings{Algorithm: search.Auto, WorkLimit: 20_000_000}, 32<<20, 0)
		if run.Execute(problem.Load(in).Solve); run.Priced() == nil {
			continue
		}
		c, err := Read(New(in, run.Priced().Prices()).JSON(), in)
		if err != nil {
			t.Fatal(err)
		}
		bound, proved, err := c.Bound(in)
		if claimed := run.Priced().Bound; err != nil || !proved || bound > run.Objective() || bound < claimed-claimed/50-unit/2 {
			t.Fatalf("seed %d: prices for %d certify %d (%t, %v), and a schedule costs %d", seed, claimed, bound, proved, err, run.Objective())
		}
		certified++
	}
	if certified < 40 {
		t.Errorf("only %d solves had a certificate", certified)
	}
}

func TestFaultyCertificatesAreRefused(t *testing.T) {
	t.Parallel()
	const body = `{"problem": "weighted-tardiness", "jobs": [{"duration": 2, "due": 2, "weight": 3}, {"duration": 1, "due": 1}]}`
	in := parsed(t, body)
	fresh := func() *Certificate {
		return New(in, model.Prices{Curves: []model.PriceCurve{{Times: []int64{0, 1, 2}, Prices: []float64{2, 1}}}})
	}
	if bound, proved, err := fresh().Bound(in); bound != 2 || !proved || err != nil {
		t.Fatalf("certified %d (%t, %v), want 3 + 2 − 3", bound, proved, err)
	}
	if _, err := Read(fresh().JSON(), parsed(t, strings.Replace(body, `"due": 1`, `"due": 3`, 1))); err == nil || !strings.Contains(err.Error(), "another instance") {
		t.Errorf("a foreign certificate gave %v", err)
	}
	for want, change := range map[string]func(*Certificate){
		"price -1":         func(c *Certificate) { c.Curves[0].Prices[1] = -1 },
		"out of order":     func(c *Certificate) { c.Curves[0].Times[1] = 2 },
		"one time more":    func(c *Certificate) { c.Curves[0].Times = nil },
		"two curves":       func(c *Certificate) { c.Curves = append(c.Curves, c.Curves[0]) },
		"is unknown":       func(c *Certificate) { c.Curves[0].Machines = []string{"7"} },
		"denominator":      func(c *Certificate) { c.Denominator = 0 },
		"target":           func(c *Certificate) { c.Target = new(int64(5)) },
		"be linked":        func(c *Certificate) { c.Links = [][2]string{{"1", "2"}} },
		"another instance": func(c *Certificate) { c.Tick = "2" },
	} {
		c := fresh()
		change(c)
		if _, err := Read(c.JSON(), in); err == nil || !strings.Contains(err.Error(), "altered") {
			t.Errorf("%s: a change gave %v", want, err)
		}
		c.Digest = c.digest()
		read, err := Read(c.JSON(), in)
		if err == nil {
			_, _, err = read.Bound(in)
		}
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("with its digest made to fit, got %v, want %q", err, want)
		}
	}
}
