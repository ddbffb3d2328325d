# Gene modules from human phenotypes, mouse phenotypes and protein interactions.
#
#     cmnmf run pipeline.yaml --out results
#
# The first run puts about 1 GB into results/downloads. Later runs fetch only what has changed.
# Keys are the options of the subcommands. A path, relative to this file, may replace any address.

sources:  # build-matrices for each; the modules are of the genes of the first
  hpo:
    annotations: https://purl.obolibrary.org/obo/hp/hpoa/genes_to_phenotype.txt
    ontology: https://purl.obolibrary.org/obo/hp.obo
    diseases: https://purl.obolibrary.org/obo/hp/hpoa/phenotype.hpoa
  mouse:
    annotations: https://www.informatics.jax.org/downloads/reports/MGI_GenePheno.rpt
    ontology: https://www.informatics.jax.org/downloads/reports/MPheno_OBO.ontology

combine:
  orthologs: https://www.informatics.jax.org/downloads/reports/HMD_HumanPhenotype.rpt
  gene-info: https://ftp.ncbi.nlm.nih.gov/gene/DATA/GENE_INFO/Mammalia/Homo_sapiens.gene_info.gz
  network:
    - name: biogrid
      file: https://downloads.thebiogrid.org/Download/BioGRID/Latest-Release/BIOGRID-ORGANISM-LATEST.tab3.zip
      member: BIOGRID-ORGANISM-Homo_sapiens-*  # the archive has a file for each species
  # Protein domains make better modules. Export genes and their InterPro ids from Ensembl's BioMart.
  # sets: domains.tsv
  # Expression helps to rank genes that have no known disease. It stays out of the fit.
  # features:
  #   name: gtex
  #   file: https://storage.googleapis.com/adult-gtex/bulk-gex/v8/rna-seq/GTEx_Analysis_2017-06-05_v8_RNASeQCv1.1.9_gene_median_tpm.gct.gz

evaluate:  # against pathways, which the fit has not seen
  reference: https://reactome.org/download/current/ReactomePathways.gmt.zip
  max-set-size: 200

enrich-export:
  gene-sets: https://current.geneontology.org/annotations/gaf/HUMAN-uniprot.gaf.gz
  ontology: https://purl.obolibrary.org/obo/go/go-basic.obo
  ids: symbol
