"""DCP328, a draft: Licence Exempt Systems and their rebate claims."""
