package certificate

import (
	"errors"
	"fmt"
	"slices"

	"takt/internal/model"
	"takt/internal/plant"
)

// resolve checks the certificate against the instance, and turns its names into numbers.
func (c *Certificate) resolve(in *model.Instance) (*pricedShop, error) {
	if c.Denominator < 1 || c.Denominator > largestDenominator(in) {
		return nil, fmt.Errorf("its denominator is %d", c.Denominator)
	}
	m := &pricedShop{Shop: in.Shop, denominator: c.Denominator, target: c.Target}
	if err := m.readCurves(in, c.Curves); err != nil {
		return nil, err
	}
	if m.Shop == nil {
		if c.Problem != "total-tardiness" && c.Problem != "weighted-tardiness" {
			return nil, fmt.Errorf("prices prove nothing of %s", c.Problem)
		}
		m.Shop = asShop(in, m.curves)
	}
	inRange := c.Target == nil || -plant.Never < *c.Target && *c.Target < plant.Never
	if (c.Target == nil) != m.Objective.Sums() || !inRange {
		return nil, errors.New("its target does not suit the objective")
	}
	return m, errors.Join(m.readCrews(c.Crews), m.readStock(c.Stock), m.readLinks(in, c.Links))
}

func (m *pricedShop) readCurves(in *model.Instance, curves []Curve) error {
	m.curves = make([]*Steps, in.Machines.Len)
	machines := in.Machines.Index()
	for i := range curves {
		curve := &curves[i]
		if err := curve.check(); err != nil {
			return err
		}
		ids := curve.Machines
		for machine := 0; curve.Machines == nil && machine < in.Machines.Len; machine++ {
			ids = append(ids, in.Machines.ID(machine))
		}
		for _, id := range ids {
			machine, known := machines[id]
			if !known || m.curves[machine] != nil {
				return fmt.Errorf("machine %s is unknown, or has two curves", model.Quote(id))
			}
			m.curves[machine] = &curve.Steps
		}
	}
	return nil
}

func (m *pricedShop) readCrews(crews []Crew) error {
	resources := make(map[string]int)
	for number, resource := range m.Resources {
		resources[resource.ID] = number
	}
	m.crews = make([][]*Steps, len(m.Resources))
	for i := range crews {
		crew := &crews[i]
		if err := crew.check(); err != nil {
			return err
		}
		for _, id := range crew.Resources {
			resource, known := resources[id]
			if !known || slices.Contains(m.crews[resource], &crew.Steps) {
				return fmt.Errorf("resource %s is unknown, or is in one crew twice", model.Quote(id))
			}
			m.crews[resource] = append(m.crews[resource], &crew.Steps)
		}
	}
	return nil
}

func (m *pricedShop) readStock(stock []Stock) error {
	materials := make(map[string]int)
	for number, material := range m.Materials {
		materials[material.Name] = number
	}
	m.stock = make([]Stock, len(m.Materials))
	for _, prices := range stock {
		material, known := materials[prices.Material]
		if !known || m.stock[material].Times != nil || prices.Unit != m.Materials[material].Scale.Of(1) {
			return fmt.Errorf("material %s is unknown, has another unit, or is priced twice", model.Quote(prices.Material))
		}
		if len(prices.Times) != len(prices.Prices) {
			return errors.New("stock needs a price for each time")
		}
		if err := checkRanges(prices.Times, prices.Prices); err != nil {
			return err
		}
		m.stock[material] = prices
	}
	return nil
}

func (m *pricedShop) readLinks(in *model.Instance, links [][2]string) error {
	m.follower = make(map[int]int)
	if len(links) == 0 {
		return nil
	}
	jobs := in.Jobs.Index()
	for _, link := range links {
		first, firstKnown := jobs[link[0]]
		then, thenKnown := jobs[link[1]]
		_, taken := m.follower[first]
		if taken || !firstKnown || !thenKnown || !slices.Contains(m.Jobs[then].After, first) {
			return fmt.Errorf("job %s cannot be linked to %s", model.Quote(link[0]), model.Quote(link[1]))
		}
		m.follower[first] = then
	}
	return nil
}

func (s *Steps) check() error {
	if len(s.Times) != len(s.Prices)+1 || len(s.Prices) == 0 {
		return errors.New("a curve needs some prices, and one time more")
	}
	return checkRanges(s.Times, s.Prices)
}

func checkRanges(times, prices []int64) error {
	for k, time := range times {
		if time < -plant.Never/2 || time > plant.Never || k > 0 && time <= times[k-1] {
			return fmt.Errorf("the time %d is out of order or out of range", time)
		}
	}
	for _, price := range prices {
		if price < 0 || price > highestPrice {
			return fmt.Errorf("the price %d is out of range", price)
		}
	}
	return nil
}
