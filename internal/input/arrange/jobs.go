package arrange

import (
	"slices"

	"takt/internal/input/cell"
	"takt/internal/input/table"
	"takt/internal/model"
)

// jobFields are those that belong to a job, even where they stand on each of its operations.
var jobFields = []string{"release", "due", "deadline", "weight", "after", "quantity", "item",
	"makes", "early_weight", "early_window"}

// liftJobs moves what belongs to the jobs out of a table of operations, into the jobs' table or a new one.
func liftJobs(b *table.Book, operations, jobs *table.Table) *table.Table {
	id := operations.Column("id")
	rowsOf := map[string][]int{}
	firsts := []int(nil)
	for row := 0; id != nil && row < operations.Len(); row++ {
		if rowsOf[id.Values[row]] == nil {
			firsts = append(firsts, row)
		}
		rowsOf[id.Values[row]] = append(rowsOf[id.Values[row]], row)
	}
	fresh := jobs == nil
	if fresh {
		jobs = operations.Part(model.Jobs, firsts, id)
	}
	ids := jobs.Column("id")
	ownReleases := hasOwnReleases(operations, jobs, rowsOf)
	operations.Columns = slices.DeleteFunc(operations.Columns, func(c *table.Column) bool {
		if ownReleases && c.Holds == "release" {
			if fresh {
				liftFirstRelease(jobs, c, rowsOf)
			}
			return false
		}
		if c.Holds == "item" && (id == nil || table.Filled(id.Values) < operations.Len()) ||
			!slices.Contains(jobFields, c.Holds) && (c.Holds != "" || !fresh || c.Spent) {
			return false
		} else if ids == nil || id == nil || jobs.Column(c.Holds) != nil && c.Holds != "" {
			return true
		}
		values := make([]string, jobs.Len())
		lists := make([][]string, jobs.Len())
		clash := -1
		for job, name := range ids.Values {
			for _, row := range rowsOf[name] {
				if c.Lists != nil {
					lists[job] = append(lists[job], c.Lists[row]...)
					continue
				}
				value := c.Text(row)
				if value != "" && values[job] != "" && value != values[job] && clash < 0 {
					clash = row
				}
				if values[job] == "" || value != "" && value != values[job] && c.Holds != "" &&
					!before(value, values[job]) && c.Holds != "item" {
					values[job] = value
				}
			}
		}
		if clash >= 0 && c.Holds == "" {
			return false
		} else if clash >= 0 && c.Holds != "quantity" && c.Holds != "item" {
			b.Caution("%s: %s differs between the operations of job %s, but takt has one for a job, and took the "+
				"latest or largest; make them alike",
				operations.Place(operations.Numbers[clash], c), c.Holds, model.Quote(id.Values[clash]))
		}
		lifted := *c
		lifted.Cells = values
		lifted.Values = values
		lifted.From = operations
		lifted.Origins = make([]int, jobs.Len())
		for job, name := range ids.Values {
			for _, row := range slices.Backward(rowsOf[name]) {
				if c.Lists != nil && c.Lists[row] != nil || c.Lists == nil && c.Text(row) == values[job] {
					lifted.Origins[job] = operations.Numbers[row]
				}
			}
		}
		if c.Lists != nil {
			lifted.Lists = lists
		}
		jobs.Columns = append(jobs.Columns, &lifted)
		return true
	})
	if id != nil {
		id.Holds = "job"
	}
	return jobs
}

// hasOwnReleases reports whether a column of releases speaks of single operations, and not of their jobs.
func hasOwnReleases(operations, jobs *table.Table, rowsOf map[string][]int) bool {
	c := operations.Column("release")
	if c == nil || len(rowsOf) == 0 || jobs.Column("release") != nil {
		return c != nil
	}
	for _, rows := range rowsOf {
		differs := func(row int) bool { return c.Values[row] != "" && c.Values[row] != c.Values[rows[0]] }
		if slices.ContainsFunc(rows, differs) {
			return true
		}
	}
	return false
}

// liftFirstRelease gives a job the earliest release of its operations, if each has one. Flow time counts from it.
func liftFirstRelease(jobs *table.Table, c *table.Column, rowsOf map[string][]int) {
	if len(rowsOf) == 0 {
		return
	}
	ids := jobs.ValuesOf("id")
	jobs.Add("release", c, func(job int) (first string) {
		releases := table.Pick(c.Values, rowsOf[ids[job]])
		for i, release := range releases {
			if i == 0 || release == "" || first != "" && before(release, first) {
				first = release
			}
		}
		return first
	})
}

// before compares two values that are both dates or both amounts.
func before(a, b string) bool {
	if cell.IsDate(a) {
		return a < b
	}
	return cell.Amount(a) < cell.Amount(b)
}
