mod files;
mod instances;
