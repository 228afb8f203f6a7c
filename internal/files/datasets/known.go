package datasets

// Known lists the data sets of the published studies. simbench ships none of them.
var Known = []Description{
	{
		Name: "boston", Rows: 506, Columns: 14, Response: "medv",
		checksums: [2]float64{20679.1396, 76924.02301},
		Credit:    "Harrison and Rubinfeld (1978), Journal of Environmental Economics and Management 5",
		Source:    `in R: write.csv(MASS::Boston, "boston.csv"); also http://lib.stat.cmu.edu/datasets/boston`,
	},
	{
		Name: "cardiomyopathy", Rows: 30, Columns: 6320, Response: "Ro1",
		checksums: [2]float64{461483.5115, 2982902.558},
		Credit:    "Segal, Dahlquist and Conklin (2003); distributed by Hall and Miller (2009)",
		Source: "Ro131.csv in the supplement of https://doi.org/10.1198/jcgs.2009.08041, " +
			"with a row per mouse, the response as Ro1, and without the 6078th gene, which repeats it",
	},
	{
		Name:   "gse12288",
		Credit: "Sinnaeve et al. (2009)",
		Source: "series GSE12288 of the Gene Expression Omnibus: a row per subject, the CAD index first, " +
			"then the genes listed in KEGG",
	},
	{
		Name: "leukemia", Rows: 72, Columns: 7130, Response: "aml",
		checksums: [2]float64{1491853.348, 446036.2588},
		Credit:    "Golub, Slonim, Tamayo et al. (1999), Science 286",
		Source:    "leukemia.train above leukemia.test of the R package SIS, with the last column named aml",
	},
	{
		Name: "prostate", Rows: 97, Columns: 10, Response: "lpsa",
		checksums: [2]float64{1468.850506, 2423.554686},
		Credit: "Stamey, Kabalin, McNeal, Johnstone, Freiha, Redwine and Yang (1989), Journal of Urology; " +
			"split by Hastie, Tibshirani and Friedman",
		Source: "prostate of the R package ElemStatLearn, with its column train; " +
			"also http://www-stat.stanford.edu/~tibs/ElemStatLearn/",
	},
	{
		Name:   "ptsd",
		Credit: "the Detroit Neighborhood Health Study",
		Source: "from the study, https://dnhs.unc.edu/: " +
			"a row per subject, the mean checklist score first, then every gene probe",
	},
	{
		Name: "riboflavin", Rows: 71, Columns: 4089, Response: "y",
		checksums: [2]float64{789589.5022, -2099405.968},
		Credit: "measured by DSM; published by Bühlmann, Kalisch and Meier (2014), " +
			"Annual Review of Statistics and Its Application 1",
		Source: `in R, with the package hdi: data(riboflavin); ` +
			`write.csv(cbind(y = riboflavin$y, unclass(riboflavin$x)), "riboflavin.csv")`,
	},
	{
		Name: "soil", Rows: 20, Columns: 16, Response: "Diversity",
		checksums: [2]float64{138.6748195, 31.04638172},
		Credit:    "Bondell and Reich (2008), Biometrics 64",
		Source:    `in R, with the package rvif: data(soil); write.csv(soil, "soil.csv")`,
	},
}
