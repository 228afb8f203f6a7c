package limits

import (
	"runtime"
	"testing"
)

func TestSizesAreRead(t *testing.T) {
	for text, want := range map[string]Bytes{
		"100": 100, "100B": 100, "1e6": 1e6, "2k": 2 << 10, "512M": 512 << 20,
		"4GB": 4 << 30, "4 GiB": 4 << 30, "1.5tb": 3 << 39, "1E": 1 << 60,
	} {
		var got Bytes
		if err := got.Set(text); err != nil || got != want {
			t.Errorf("%s: got %g (%v), want %g", text, got, err, want)
		}
	}
}

func TestWhatIsNoSizeIsRefusedAndChangesNothing(t *testing.T) {
	for _, text := range []string{"", "0", "-1G", "G", "1.2.3", "4X", "inf", "1e999", "4GB more"} {
		size := Bytes(7)
		if size.Set(text) == nil || size != 7 {
			t.Errorf("%q was taken for %g", text, size)
		}
	}
}

func TestSizesAreSpeltInThreeDigits(t *testing.T) {
	for size, want := range map[Bytes]string{
		0: "0 B", 999: "999 B", 1000: "0.977 KB", 1536: "1.5 KB", 1 << 30: "1 GB", 1 << 70: "1.02e+03 EB",
	} {
		if size.String() != want {
			t.Errorf("%g is spelt %s, want %s", size, size, want)
		}
	}
}

func TestCheckMemoryNamesTheNeedAndTheRemedy(t *testing.T) {
	bounds := Limits{Memory: 1 << 20}
	if err := bounds.CheckMemory("the fit", 1<<20); err != nil {
		t.Errorf("a need at the limit: %v", err)
	}
	const want = "the fit needs about 3 MB of memory, and the limit is 1 MB; make it smaller, or raise --max-memory"
	if err := bounds.CheckMemory("the fit", 3<<20); err == nil || err.Error() != want {
		t.Errorf("got %v, want %s", err, want)
	}
}

func TestSlurmBoundsTheProcessors(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(8))
	for _, c := range []struct {
		perTask, onNode string
		want            int
	}{
		{"", "", 8}, {"2", "4", 2}, {"", "4", 4}, {"64", "", 8}, {"-1", "many", 8},
	} {
		t.Setenv("SLURM_CPUS_PER_TASK", c.perTask)
		t.Setenv("SLURM_CPUS_ON_NODE", c.onNode)
		if Processors() != c.want {
			t.Errorf("%+v: got %d", c, Processors())
		}
	}
}

func TestSlurmBoundsTheMemory(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(8))
	t.Setenv("SLURM_CPUS_PER_TASK", "2")
	t.Setenv("SLURM_MEM_PER_CPU", "3")
	for perNode, want := range map[string]Bytes{"": 6 << 20, "5": 5 << 20} {
		t.Setenv("SLURM_MEM_PER_NODE", perNode)
		if Default().Memory != want {
			t.Errorf("with %q per node: got %s, want %s", perNode, Default().Memory, want)
		}
	}
}
