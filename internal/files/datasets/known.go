package datasets

// Known lists the data sets of the published studies. simbench ships none of them.
var Known = []Description{
	{
		Name: "boston", Rows: 506, Columns: 14, Response: "medv",
		checksums: [3]float64{20679.1396, 76924.02301, 780.383159},
		Credit:    "Harrison and Rubinfeld (1978), Journal of Environmental Economics and Management 5",
		Source:    "Boston of the R package MASS (GPL-2 | GPL-3); also http://lib.stat.cmu.edu/datasets/boston",
		originals: []original{{
			"cran/MASS/b6a22745b13067d5341de210612fbed15828d0a6/data/Boston.rda", 15005,
			"6bbd6dda6638048463fb565574f49da48a017c2b09460a6999433a1899081095",
		}},
	},
	{
		Name: "cardiomyopathy", Rows: 30, Columns: 6320, Response: "Ro1",
		checksums: [3]float64{461483.5115, 2982902.558, 15534.303328},
		Credit:    "Segal, Dahlquist and Conklin (2003); distributed by Hall and Miller (2009)",
		Source: "Ro131.csv in the supplement of https://doi.org/10.1198/jcgs.2009.08041, which states no licence; " +
			"it is turned to have a row per mouse, and its gene G6181 is the response, Ro1",
		originals: []original{{
			"chaisid24/code-data-jasa-24/ad524be1ca3e07c435c068ad3b69276a96f18747/data/Ro131.csv", 743018,
			"a047583e88bc045c7a1ec12846a9dc3044082baeffd3552920dc4e70820c7367",
		}},
		recipe: recipe{transpose: true, response: "G6181"},
	},
	{
		Name:   "gse12288",
		Credit: "Sinnaeve et al. (2009)",
		Source: "series GSE12288 of the Gene Expression Omnibus: a row per subject, the CAD index first, " +
			"then the genes listed in KEGG",
	},
	{
		Name: "leukemia", Rows: 72, Columns: 7130, Response: "aml",
		checksums: [3]float64{1491853.348, 446036.2588, 22887.083516},
		Credit:    "Golub, Slonim, Tamayo et al. (1999), Science 286",
		Source:    "leukemia.train above leukemia.test of the R package SIS (GPL-2), with the last column named aml",
		originals: []original{{
			"cran/SIS/97c211f37ec3a8493bc2f55104dc4d2494bb825b/data/leukemia.train.rda", 391552,
			"9e3533b88e62f7f7f96039a77ae22cb3fe7b5bdd4ebe93b09adc57f9a248f6ea",
		}, {
			"cran/SIS/97c211f37ec3a8493bc2f55104dc4d2494bb825b/data/leukemia.test.rda", 348307,
			"a7a942674e7d36d0b0300ce06d788eabd0c8ca02fb11d71777df7c2b2a15218f",
		}},
		recipe: recipe{response: "V7130", stem: "g"},
	},
	{
		Name: "prostate", Rows: 97, Columns: 10, Response: "lpsa",
		checksums: [3]float64{1468.850506, 2423.554686, 115.222488},
		Credit: "Stamey, Kabalin, McNeal, Johnstone, Freiha, Redwine and Yang (1989), Journal of Urology; " +
			"split by Hastie, Tibshirani and Friedman",
		Source: "prostate of the R package ElemStatLearn (GPL >= 2), with its column train",
		originals: []original{{
			"cran/ElemStatLearn/253e54016d004ac67879b594311651be3debbed4/data/prostate.RData", 3574,
			"152ce4df9f6d4598da8952550c05a1b925d54285d043029eb46eea24c4a0ff41",
		}},
	},
	{
		Name:   "ptsd",
		Credit: "the Detroit Neighborhood Health Study",
		Source: "from the study, https://dnhs.unc.edu/: " +
			"a row per subject, the mean checklist score first, then every gene probe",
	},
	{
		Name: "riboflavin", Rows: 71, Columns: 4089, Response: "y",
		checksums: [3]float64{789589.5022, -2099405.968, 31.963821},
		Credit: "measured by DSM; published by Bühlmann, Kalisch and Meier (2014), " +
			"Annual Review of Statistics and Its Application 1",
		Source: "riboflavin of the R package hdi (GPL)",
		originals: []original{{
			"cran/hdi/3eb71fb52b3c0f5213b1283d5f0317b91f6a133a/data/riboflavin.RData", 2175500,
			"ff5c2257a46367992cfb329041ffb5fef77663761811fef8c55043c274d8d2c5",
		}},
	},
	{
		Name: "soil", Rows: 20, Columns: 16, Response: "Diversity",
		checksums: [3]float64{138.6748195, 31.04638172, 16.853395},
		Credit:    "Bondell and Reich (2008), Biometrics 64",
		Source:    "soil of the R package rvif (GPL >= 2)",
		originals: []original{{
			"cran/rvif/5865c1a0e536ac5b25f509ea0143f2a07df4b74c/data/soil.rda", 1881,
			"c8e70b543535b10181df5d84b35aa3a5389bbcfc33c317ecd9608c367140a9f2",
		}},
	},
}
