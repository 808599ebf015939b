package resolve

import (
	"cmp"
	"fmt"
	"slices"

	"takt/internal/decimal"
	"takt/internal/model"
	"takt/internal/plant"
)

// ledger is all that is taken of one material, as written.
type ledger struct {
	operations []int
	amounts    []decimal.Number
	makers     []int // jobs
	receipts   []int // rows of the stock
}

// addStock resolves the materials that some open operation takes. Others cannot matter.
func (r *Resolver) addStock() {
	if !r.in.Table(model.Needs).AnyGiven("material") {
		return
	}
	r.checkMaterialNeeds()
	names, ledgers := r.readTakings()
	if len(names) > model.MaxMaterials {
		r.Fail(model.Fault{Section: model.Top, Field: "needs", Reason: fmt.Sprintf("is over the limit of %d materials", model.MaxMaterials)})
	}
	stock, unused := r.in.Table(model.Stock), make(map[string]bool)
	for row := range stock.Len {
		if book := ledgers[stock.Text("material", row)]; book != nil {
			book.receipts = append(book.receipts, row)
		} else {
			unused[stock.Text("material", row)] = true
		}
	}
	for job := range r.in.Jobs.Len {
		if book := ledgers[r.in.Jobs.Text("makes", job)]; book != nil {
			book.makers = append(book.makers, job)
		}
	}
	if name, like := misspelt(unused, names); name != "" {
		r.Caution("the stock of %s is not used for %s, which is spelt differently", model.Quote(name), model.Quote(like))
	}
	for _, name := range names {
		r.addMaterial(name, ledgers[name])
	}
}

func (r *Resolver) checkMaterialNeeds() {
	table := r.in.Table(model.Needs)
	for row := range table.Len {
		for _, field := range []string{"machine", "family", "during"} {
			if table.Given("material", row) && table.Given(field, row) {
				r.FailCell(model.Needs, row, field, "is only for a resource", `choose the operation that takes a material by "job" or "item", and "step"`)
			}
		}
	}
}

// readTakings finds what each operation takes, by material. The names are in the order of their first use.
func (r *Resolver) readTakings() (names []string, ledgers map[string]*ledger) {
	table, all := r.in.Table(model.Needs), r.readSelectors("material")
	ledgers = make(map[string]*ledger)
	var found []selector
	for job := 0; job < r.in.Jobs.Len && !r.Failed(); job++ {
		steps, _ := r.openSteps(job)
		for i := range steps {
			found = r.matching(found[:0], all, job, r.stepKey(&steps[i]), "")
			for _, s := range found {
				amount := r.taken(job, int(s.row))
				if steps[i].begun() || s.step == "" && !steps[i].first || amount.Digits == 0 {
					continue
				}
				name := table.Text("material", int(s.row))
				if ledgers[name] == nil {
					names, ledgers[name] = append(names, name), &ledger{}
				}
				book := ledgers[name]
				book.operations = append(book.operations, r.in.Shop.Jobs[job].First+i)
				book.amounts = append(book.amounts, amount)
				all.tried += 50 // these are kept, so there may be fewer of them
			}
		}
	}
	return names, ledgers
}

// taken is how much a job takes by one row of the needs.
func (r *Resolver) taken(job, row int) decimal.Number {
	table := r.in.Table(model.Needs)
	if !table.Given("each", row) {
		return table.NumberOr("amount", row, one)
	}
	pieces := r.exact(r.quantity(job).Times(table.Number("each", row)))
	return r.exact(pieces.Plus(table.Number("amount", row)))
}

func (r *Resolver) addMaterial(name string, book *ledger) {
	shop, stock := r.in.Shop, r.in.Table(model.Stock)
	amounts := slices.Clone(book.amounts)
	for _, row := range book.receipts {
		amounts = append(amounts, stock.Number("quantity", row))
	}
	for _, job := range book.makers {
		amounts = append(amounts, r.quantity(job))
	}
	material := plant.Material{Name: name, Scale: r.commonScale(amounts)}
	number := int32(len(shop.Materials))

	var demand int64
	for i, operation := range book.operations {
		takes := &shop.Operations[operation].Takes
		if i == 0 || book.operations[i-1] != operation {
			*takes = append(*takes, plant.Portion{Material: number})
		}
		amount := material.Scale.Count(book.amounts[i])
		(*takes)[len(*takes)-1].Amount += amount
		demand += amount
	}
	for _, job := range book.makers {
		shop.Jobs[job].Makes = &plant.Portion{Material: number, Amount: material.Scale.Count(r.quantity(job))}
	}
	for _, row := range book.receipts {
		at := stock.TicksOr("at", row, r.in.Top.Ticks("start")[0])
		material.Receipts = append(material.Receipts, plant.Receipt{At: at, Amount: material.Scale.Count(stock.Number("quantity", row)), Row: row})
	}
	slices.SortStableFunc(material.Receipts, func(a, b plant.Receipt) int { return cmp.Compare(a.At, b.At) })
	ample := slices.IndexFunc(material.Receipts, func(receipt plant.Receipt) bool { return !stock.Given("quantity", receipt.Row) })
	if ample >= 0 {
		material.Receipts[ample].Amount = demand
	}
	shop.Materials = append(shop.Materials, material)
}
